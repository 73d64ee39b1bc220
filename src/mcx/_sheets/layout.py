"""Finding the tables of trades on a sheet."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from mcx._sheets.header_rows import HeaderRow, Namer, header_row, is_figure, result_headers
from mcx._sheets.sheet import Cell, Row, Sheet
from mcx._sheets.trade_rows import TradeRows
from mcx._sheets.xlsx.references import cell_address
from mcx._trades.occ import has_symbols

_UNIT = re.compile(r"\W*?(?:in )?(%|percent|bps?|days|weeks|months|years)(?: ?p\.?a)?\W*", re.IGNORECASE)


@dataclass(frozen=True)
class TradeTable:
    sheet: Sheet
    header: HeaderRow
    # The sheet's row for each trade.
    rows: list[int] = field(default_factory=list)
    # Rows under the header that hold something, but no trade.
    skipped: list[int] = field(default_factory=list)
    # From a row of units under the header, by column.
    units: dict[int, str] = field(default_factory=dict)

    @property
    def headers(self) -> list[Cell | None]:
        return [self.sheet.rows[self.header.number].get(column) for column in self.header.span]

    @property
    def results(self) -> dict[int, str]:
        """The result columns of an earlier run, wherever they are in the header's row."""
        return result_headers(self.sheet.rows[self.header.number])

    @cached_property
    def columns(self) -> list[list[Cell | None]]:
        rows = [self.sheet.rows[number] for number in self.rows]
        return [[row.get(column) for row in rows] for column in self.header.span]

    def address(self, trade: int, position: int) -> str:
        return cell_address(self.rows[trade], self.header.span[position])

    @property
    def is_certain(self) -> bool:
        return _heads_trades(self.sheet, self.header)


def find_tables(sheet: Sheet, name_of: Namer, given: Collection[str] = ()) -> list[TradeTable]:
    """The tables that have trades, from the top down. `given` names the inputs that need no column."""
    numbers = sorted(number for number, row in sheet.rows.items() if row)
    first = _first_header(sheet, numbers, name_of, given)
    if first is None:
        return []
    below = [number for number in numbers if number > first.number]
    return [table for table in _tables(sheet, first, below, name_of) if table.rows]


def _first_header(
    sheet: Sheet, numbers: list[int], name_of: Namer, given: Collection[str]
) -> HeaderRow | None:
    """The first row that plainly heads trades, or else the likeliest."""
    best = None
    for number in numbers:
        header = header_row(number, sheet.rows[number], name_of)
        if header is None:
            continue
        if _heads_trades(sheet, header):
            return header
        could_head = header.has_figures and len(header.meanings.union(given)) > 1
        if could_head and (best is None or len(header.meanings) > len(best.meanings)):
            best = header
    return best


def _heads_trades(sheet: Sheet, header: HeaderRow) -> bool:
    """An option's exchange symbol is a whole contract, so a table of them needs no other terms."""
    return header.describes_trades or any(
        has_symbols(str(sheet.rows.get(header.number + offset, {}).get(column, "")))
        for column, name in header.names.items()
        if name in ("id", "underlying")
        for offset in (1, 2, 3)
    )


def _tables(sheet: Sheet, header: HeaderRow, numbers: list[int], name_of: Namer) -> Iterator[TradeTable]:
    table, judge = TradeTable(sheet, header), TradeRows(header)
    results = table.results
    last = header.number
    under_other_headers = False
    for number in numbers:
        row = sheet.rows[number]
        if not judge.is_plainly_trade(row):
            own = _own_cells(row, table.header.span, results)
            other = header_row(number, row, name_of) if _is_wordy(row, table.header) else None
            if other and _heads_trades(sheet, other):
                if other.names != table.header.names:
                    yield table
                    table, judge = TradeTable(sheet, other), TradeRows(other)
                    results = table.results
                last, under_other_headers = number, False
                continue
            if not own or (other and other.names == table.header.names):
                continue
            if number == table.header.number + 1 and _take_units(table, own):
                last = number
                continue
            under_other_headers |= bool(other and len(other.meanings) > 1 and number > last + 1)
            # The word Total often stands just left of the table.
            label = _own_cells(row, range(table.header.span.start - 1, table.header.span.start), results)
            if under_other_headers or not judge.is_trade(label | own, follows_table=number == last + 1):
                table.skipped.append(number)
                continue
        table.rows.append(number)
        last, under_other_headers = number, False
    yield table


def _own_cells(row: Row, span: range, results: Collection[int]) -> Row:
    return {
        column: cell
        for column, cell in sorted(row.items())
        if column in span and column not in results and not (isinstance(cell, str) and cell.isspace())
    }


def _is_wordy(row: Row, header: HeaderRow) -> bool:
    return not any(is_figure(row.get(column)) for column in header.names)


def _take_units(table: TradeTable, row: Row) -> bool:
    if any(map(is_figure, row.values())):
        return False
    units = {
        column: _UNIT.fullmatch(str(cell)) for column, cell in row.items() if column in table.header.names
    }
    table.units.update((column, unit[1]) for column, unit in units.items() if unit)
    return bool(table.units)
