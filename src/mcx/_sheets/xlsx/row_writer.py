"""The second pass over a sheet: its rows again, with the headers and results in them."""

from collections.abc import Iterator, Mapping
from itertools import chain

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx import appearance
from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.markup import merge_cells
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.references import column_index
from mcx._sheets.xlsx.shared_formulas import OverwrittenFormulas
from mcx._sheets.xlsx.sheet_stream import SheetStream
from mcx._sheets.xlsx.stale import StaleResults
from mcx._sheets.xlsx.stylesheet import Stylesheet
from mcx._sheets.xlsx.text import inline_string
from mcx._sheets.xlsx.trade_cells import TradeCells

_NO_MORE_ROWS = 2**62


class RowWriter:
    def __init__(
        self,
        package: Package,
        part: str,
        styles: Stylesheet,
        results: Results,
        columns: Mapping[int, appearance.FormattedColumn],
        header_style: int,
    ) -> None:
        self._part = part
        self._styles = styles
        self._results = results
        self._columns = columns
        self._first, self._last = min(columns), max(columns)
        self._header_style = header_style
        self._stream = SheetStream(package, part)
        self._markup = self._stream.markup
        self._stale = StaleResults(package, self._markup, results)
        self._trade_cells = TradeCells(self._markup, styles, results, columns)
        self._trades = self._trade_cells.values()
        self._rows_to_write = chain(map(int, results.rows), [_NO_MORE_ROWS])
        self._due = results.header_row
        self._previous = -1
        self.overwritten = OverwrittenFormulas(self._markup)

    def blocks(self) -> Iterator[str]:
        for block in self._stream.blocks():
            if self._due == _NO_MORE_ROWS and not self._may_hold_old_results(block):
                yield block
            else:
                yield "".join([self._row(row, text) for row, text in self._stream.rows(block)])
        yield from self._absent_rows(_NO_MORE_ROWS)

    def _may_hold_old_results(self, block: str) -> bool:
        tags = (f"<{self._markup.prefix}{name}" for name in ("v", "is", "f"))
        return bool(self._results.existing) and any(tag in block for tag in tags)

    def _row(self, row: int, text: str) -> str:
        if row <= self._previous:
            raise WorkbookError(f"the workbook is damaged: the rows of {self._part} are out of order")
        self._previous = row
        absent = "".join(self._absent_rows(row)) if self._due < row else ""
        if row == self._due:
            text = self._due_row(text)
        elif row > self._results.header_row and self._results.existing:
            text = self._cleared_row(row, text)
        else:
            text = self._markup.row_start + text
        return absent + (self.overwritten.repair(row, text) if self.overwritten.orphans else text)

    def _absent_rows(self, before: int) -> Iterator[str]:
        while self._due < before:
            yield self._due_row(f' r="{self._due + 1}"/>')

    def _due_row(self, text: str) -> str:
        row, self._due = self._due, next(self._rows_to_write)
        opening, cells, end = self._markup.open_row(text)
        before, old, after = self._markup.divide(row, cells, self._first, self._last)
        if row == self._results.header_row:
            return f"{opening}{before}{merge_cells(old, self._new_headers())}{after}{end}"
        if old and self._markup.formula_start in cells:
            for _, letters, _, content in old:
                if self._markup.formula_start in content and column_index(letters) in self._columns:
                    self.overwritten.note(f"{letters}{row + 1}", content)
        new = self._trade_cells.render(row, next(self._trades), before + after, old)
        return f"{opening}{before}{new}{after}{end}"

    def _new_headers(self) -> dict[int, str]:
        return {at: self._header(at) for at in self._columns if at not in self._results.existing}

    def _header(self, at: int) -> str:
        style = appearance.header_style(self._styles, self._header_style, self._columns[at])
        text = inline_string(self._columns[at].header, self._markup.prefix)
        return self._markup.cell(at, self._results.header_row + 1, style, text, text=True)

    def _cleared_row(self, row: int, text: str) -> str:
        opening, cells, end = self._markup.open_row(text)
        before, old, after = self._markup.divide(row, cells, self._first, self._last)
        blanks = self._stale.blanks_for(row, old)
        if not blanks:
            return self._markup.row_start + text
        return f"{opening}{before}{merge_cells(old, blanks)}{after}{end}"
