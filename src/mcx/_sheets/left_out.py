"""Telling the user of what stands in or near a table, but was not read."""

from collections.abc import Collection, Iterator

from mcx._sheets.header_rows import Namer, header_row, is_figure
from mcx._sheets.layout import TradeTable
from mcx._sheets.sheet import Sheet
from mcx._sheets.xlsx.references import cell_address

_MAX_LISTED = 8
_MAX_QUOTED_CHARACTERS = 30
# Above the header, and among the rows that were skipped.
_ROWS_SEARCHED = 20


def left_out_notices(table: TradeTable, name_of: Namer, given: Collection[str]) -> Iterator[str]:
    sheet, header = table.sheet, table.header
    if table.skipped:
        rows = [f"row {number + 1} ({_opening(sheet, number)})" for number in table.skipped[:_MAX_LISTED]]
        more = len(table.skipped) - len(rows)
        yield f"Not read as trades: {', '.join(rows)}{f' and {more:,} more' if more else ''}."
    strays = [(header.number, column) for column in header.strangers]
    if _has_table_beside(table, name_of):
        yield (
            f"The table at {cell_address(*strays[0])} was not priced: the results on its rows are those of the "
            f"table at {cell_address(header.number, header.span.start)}. Move it beneath, or to a sheet of its own."
        )
        strays = []
    strays += _labelled_values(table, name_of, given)
    if strays:
        cells = (
            f"{cell_address(row, column)} ({sheet.rows[row][column]})" for row, column in strays[:_MAX_LISTED]
        )
        yield f"Outside the table, and so not read: {', '.join(cells)}. Inputs for all trades go on a Settings sheet."


def _has_table_beside(table: TradeTable, name_of: Namer) -> bool:
    number = table.header.number
    strangers = {column: table.sheet.rows[number][column] for column in table.header.strangers}
    other = header_row(number, strangers, name_of)
    return other is not None and other.describes_trades


def _labelled_values(table: TradeTable, name_of: Namer, given: Collection[str]) -> Iterator[tuple[int, int]]:
    """The row and column of each label, as in Rate | 4%, for an input that nothing else supplies."""
    header = table.header
    above = range(max(0, header.number - _ROWS_SEARCHED), header.number)
    supplied = {None, *header.meanings, *given}
    for number in (*above, *table.skipped[:_ROWS_SEARCHED]):
        row = table.sheet.rows.get(number, {})
        for column, cell in row.items():
            if isinstance(cell, str) and name_of(cell) not in supplied and is_figure(row.get(column + 1)):
                yield number, column


def _opening(sheet: Sheet, number: int) -> str:
    row = sheet.rows[number]
    first = row[min(row)]
    text = " ".join((f"{first:g}" if isinstance(first, float) else str(first)).split())
    return text if len(text) <= _MAX_QUOTED_CHARACTERS else text[: _MAX_QUOTED_CHARACTERS - 3] + "..."
