"""The cells of an .xlsx or .xlsm workbook.

This is the hot loop of reading. A sheet's XML is flat and regular, so one pattern takes the filled cells out
of it several times faster than an XML parser, and passes over formatted blanks without a step of Python.
"""

import html
import re
from collections.abc import Callable, Iterator
from datetime import datetime, time
from functools import cache

from mcx._sheets.errors import WorkbookError
from mcx._sheets.readers.number_formats import NumberReader, number_reader
from mcx._sheets.readers.xlsx_tags import tags_for
from mcx._sheets.sheet import Cell, Merge, Row, Sheet, check_size
from mcx._sheets.xlsx.elements import whole_number
from mcx._sheets.xlsx.package import MAX_TREE_BYTES, Package
from mcx._sheets.xlsx.references import column_index, column_letters
from mcx._sheets.xlsx.shared_strings import shared_strings
from mcx._sheets.xlsx.text import unescape
from mcx._trades.table import ErrorCell, Uncalculated

_ROOT = re.compile(rb"<([\w.-]+:|)worksheet[\s>/]")
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*["']([^"']*)["']""")
_ASIDE = re.compile(r"<!--.*?-->|<!\[CDATA\[(.*?)\]\]>", re.DOTALL)
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")


def read_sheets(package: Package, wanted: Callable[[str], bool]) -> list[Sheet]:
    """Every worksheet; those that are not wanted come back empty."""
    values = _Values(package)
    sheets = []
    for entry in package.sheets:
        if entry.kind != "worksheet":
            continue
        sheets.append(Sheet(entry.name))
        if wanted(entry.name):
            try:
                _SheetReader(sheets[-1], values).read(package.chunks(entry.part))
            except WorkbookError:
                raise
            except (ValueError, IndexError) as error:
                raise WorkbookError(f"the workbook is damaged: sheet {entry.name!r} is not valid") from error
    return sheets


class _Values:
    """The parts of a workbook that give a stored value its meaning."""

    def __init__(self, package: Package) -> None:
        self._strings = list(shared_strings(package))
        self._numbers = _number_readers(package)
        calculation = package.xml(package.workbook_part).find("{*}calcPr")
        # The mark of XlsxWriter, which stores 0 for each formula whose value it was not given.
        self.has_placeholders = calculation is not None and (
            (calculation.get("calcId"), calculation.get("fullCalcOnLoad")) == ("124519", "1")
        )
        self.reader = cache(self._reader)

    def _reader(self, attributes: str) -> Callable[[str], Cell]:
        named = dict(_ATTRIBUTE.findall(attributes))
        match named.get("t"):
            case "s":
                return lambda text: self._strings[int(text)]
            case "str" | "inlineStr":
                return unescape
            case "b":
                return lambda text: text.strip().lower() in ("1", "true")
            case "e":
                return ErrorCell
            case "d":
                return _iso_date
        number = self._numbers.get(int(named.get("s") or 0), float)
        return float if number is float else lambda text: number(float(text))


class _SheetReader:
    def __init__(self, sheet: Sheet, values: _Values) -> None:
        self._sheet = sheet
        self._values = values
        self._row = self._column = self._cells = 0
        self._zero_formulas: list[tuple[Row, int]] = []
        self._is_calculated = not values.has_placeholders

    def read(self, chunks: Iterator[bytes]) -> None:
        pending = next(chunks, b"")
        if not (root := _ROOT.search(pending)):
            raise ValueError("no worksheet element")
        self._tags = tags = tags_for(root[1].decode())
        for chunk in chunks:
            whole_rows, opening, rest = (pending + chunk).rpartition(tags.row_opening.encode())
            if tags.data_end.search(whole_rows):
                pending += chunk
            else:
                self._read_rows(whole_rows)
                pending = opening + rest
            if len(pending) > MAX_TREE_BYTES:
                raise ValueError("a row without end")
        end = tags.data_end.search(pending)
        if end is None and (self._row or b"sheetData" in pending):
            raise ValueError("the rows are cut short")
        if end:
            self._read_rows(pending[: end.start()])
            self._finish(pending[end.end() :].decode(errors="replace"))

    def _read_rows(self, stored: bytes) -> None:
        xml = stored.decode()
        if "<!" in xml:
            xml = _ASIDE.sub(lambda aside: html.escape(aside[1] or ""), xml)
        if self._tags.cell_closing not in xml and self._note_last_row(xml):
            return
        cells = self._tags.filled_cell.findall(self._addressed(xml))
        rows, reader = self._sheet.rows, self._values.reader
        row: Row = {}
        current = ""
        for letters, number, attributes, value, content in cells:
            if number != current:
                current, row = number, rows.setdefault(int(number) - 1, {})
            column = column_index(letters)
            try:
                cell = reader(attributes)(value) if value else self._content(attributes, content, row, column)
            except ValueError:
                cell = unescape(value or self._tags.stored_value(content))
            if cell != "":
                row[column] = cell
        self._cells += len(cells)
        check_size(self._sheet.name, rows=self._row, cells=self._cells)

    def _content(self, attributes: str, content: str, row: Row, column: int) -> Cell:
        """A cell that holds more than a value: inline text, or a formula."""
        tags = self._tags
        if (text := tags.inline_text(content)) is not None:
            return text
        value = tags.stored_value(content)
        if tags.formula.search(content):
            if value == "0":
                self._zero_formulas.append((row, column))
            elif value:
                self._is_calculated = True
            elif not ("str" in attributes and tags.value.search(content)):
                return Uncalculated()
        return self._values.reader(attributes)(value) if value else ""

    def _addressed(self, xml: str) -> str:
        """The rows with each cell's address as its first attribute. A writer may leave addresses out."""
        if self._tags.unaddressed.search(xml):
            return self._tags.row_or_cell.sub(self._address, xml)
        self._note_last_row(xml)
        return xml

    def _note_last_row(self, xml: str) -> bool:
        """Whether the last row states its number, from which a later one may have to count."""
        last = self._tags.row_number.match(xml, max(xml.rfind(self._tags.row_opening), 0))
        if last:
            self._row = int(last[1])
        return last is not None

    def _address(self, tag: re.Match[str]) -> str:
        opening, attributes, closing = tag.groups()
        named = dict(_ATTRIBUTE.findall(attributes))
        given = named.pop("r", "").upper()
        if opening.endswith("row"):
            self._row, self._column = int(given or self._row + 1), 0
            return ""
        address = _ADDRESS.fullmatch(given)
        column = column_index(address[1]) if address else self._column
        self._column = column + 1
        others = "".join(f' {name}="{value}"' for name, value in named.items())
        return f'{opening} r="{column_letters(column)}{self._row}"{others}{closing}'

    def _finish(self, tail: str) -> None:
        if not self._is_calculated:
            for row, column in self._zero_formulas:
                row[column] = Uncalculated()
        self._sheet.spread(
            Merge(int(top) - 1, int(bottom) - 1, column_index(letters))
            for letters, top, bottom in self._tags.merge.findall(tail)
        )


def _iso_date(text: str) -> Cell:
    return datetime.fromisoformat(text).replace(tzinfo=None) if "-" in text[:5] else time.fromisoformat(text)


def _number_readers(package: Package) -> dict[int, NumberReader]:
    if package.styles_part is None:
        return {}
    styles = package.xml(package.styles_part)
    codes = {
        whole_number(entry.get("numFmtId")): entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        index: number_reader(whole_number(style.get("numFmtId")), codes, package.dates_1904)
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }
