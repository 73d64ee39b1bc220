"""The result cells of a trade's row. Rows that look alike share a template, and cost one `format` each."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from mcx._sheets.xlsx.appearance import FormattedColumn, Look, is_replaceable
from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.markup import Markup, StoredCell, merge_cells
from mcx._sheets.xlsx.references import column_index
from mcx._sheets.xlsx.stylesheet import Stylesheet
from mcx._sheets.xlsx.survey import style_of
from mcx._sheets.xlsx.text import inline_string

# A `Look` for each result column, and the value that goes there.
TradeValues = tuple[bytes, tuple[Any, ...]]

_ROWS_AT_ONCE = 2048
_TEMPLATES_KEPT = 1024


class TradeCells:
    def __init__(
        self, markup: Markup, styles: Stylesheet, results: Results, columns: Mapping[int, FormattedColumn]
    ) -> None:
        self._markup = markup
        self._styles = styles
        self._results = results
        self._columns = columns
        span = range(results.first_column, results.last_column + 1)
        inputs = [column for column in span if column not in columns] or span
        self._first_input, self._last_input = inputs[0], inputs[-1]
        self._template = lru_cache(_TEMPLATES_KEPT)(self._make_template)
        self._row_style = lru_cache(None)(self._make_row_style)
        self._inline_string = lru_cache(_ROWS_AT_ONCE)(lambda text: inline_string(text, markup.prefix))

    def values(self) -> Iterator[TradeValues]:
        """For each trade in turn."""
        columns = self._columns.values()
        for start in range(0, len(self._results.rows), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            looks = np.column_stack([column.looks[rows] for column in columns]).view(f"S{len(columns)}")
            cells = zip(*(self._contents(column, rows) for column in columns), strict=True)
            yield from zip(looks.ravel().tolist(), cells, strict=True)

    def render(self, row: int, trade: TradeValues, others: str, old: list[StoredCell]) -> str:
        """The cells that take the place of `old`. `others`, the rest of the row, lend their style."""
        looks, values = trade
        first = self._markup.attributes_at(others, row, self._first_input)
        last = self._markup.attributes_at(others, row, self._last_input)
        if not old:
            return self._template(looks, self._row_style(first, last), (), ()).format(str(row + 1), *values)
        wholes, letters, attributes, _ = zip(*old, strict=True)
        template = self._template(looks, self._row_style(first, last), letters, attributes)
        return template.format(str(row + 1), *values, *wholes)

    def _contents(self, column: FormattedColumn, rows: slice) -> list[Any]:
        values: list[Any] = column.values[rows].tolist()
        if column.values.dtype != object:
            return values
        return [self._inline_string(value) if isinstance(value, str) else value for value in values]

    def _make_row_style(self, first: str | None, last: str | None) -> int:
        if first is None or last is None:
            return self._styles.shared_by(style_of(first or last), 0)
        return self._styles.shared_by(style_of(first), style_of(last))

    def _make_template(
        self, looks: bytes, row_style: int, letters: tuple[str, ...], old: tuple[str, ...]
    ) -> str:
        """Field 0 is the row's number; then come the values, then the old cells."""
        kept = [(f"{{{field}}}", at, "", "") for field, at in enumerate(letters, 1 + len(looks))]
        old_styles = {
            column_index(at): style_of(attributes) for at, attributes in zip(letters, old, strict=True)
        }
        new = {
            column: self._cell(column, Look(look), field, old_styles.get(column), row_style)
            for field, (column, look) in enumerate(zip(self._columns, looks, strict=True), 1)
        }
        return merge_cells(kept, new)

    def _cell(self, column: int, look: Look, field: int, old_style: int | None, row_style: int) -> str:
        result = self._columns[column]
        changes = result.format(look)
        was_ours = old_style is not None and column in self._results.existing
        if was_ours and not is_replaceable(self._styles.number_format(old_style or 0)):
            changes = changes._replace(number_format=None)
        base = old_style or (0 if was_ours else row_style)
        style = self._styles.derive(base, changes)
        if look == Look.EMPTY:
            return self._markup.cell(column, "{0}", style)
        if look >= Look.TEXT:
            return self._markup.cell(column, "{0}", style, f"{{{field}}}", text=True)
        # A count is written without its ".0"; `repr` keeps every bit of the rest.
        return self._markup.cell(
            column, "{0}", style, f"{{{field}!r}}" if result.decimals else f"{{{field}:.17g}}"
        )
