"""Finding the tables of trades on a sheet."""

import re
from collections.abc import Collection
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
    scan = _Scan(sheet, first, name_of)
    for number in numbers[numbers.index(first.number) + 1 :]:
        scan.take(number)
    return [table for table in scan.tables if table.rows]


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


class _Scan:
    """Goes down a sheet from its first header, and sorts each row into a table."""

    def __init__(self, sheet: Sheet, header: HeaderRow, name_of: Namer) -> None:
        self._sheet, self._name_of = sheet, name_of
        self.tables: list[TradeTable] = []
        self._begin_table(header)
        self._continue_from(header.number)

    def take(self, number: int) -> None:
        row = self._sheet.rows[number]
        if self._judge.is_plainly_trade(row):
            self._add_trade(number)
            return
        header = self._table.header
        other = header_row(number, row, self._name_of) if _is_wordy(row, header) else None
        is_repeat = other is not None and other.names == header.names
        if other and _heads_trades(self._sheet, other):
            if not is_repeat:
                self._begin_table(other)
            self._continue_from(number)
        elif not is_repeat and (cells := _own_cells(row, header.span, self._results)):
            self._take_doubtful(number, cells, other)

    def _take_doubtful(self, number: int, cells: Row, as_header: HeaderRow | None) -> None:
        header, follows_table = self._table.header, number == self._last + 1
        if number == header.number + 1 and _take_units(self._table, cells):
            self._continue_from(number)
            return
        if as_header and len(as_header.meanings) > 1 and not follows_table:
            self._under_other_headers = True
        # The word Total often stands just left of the table.
        left = range(header.span.start - 1, header.span.start)
        cells = _own_cells(self._sheet.rows[number], left, self._results) | cells
        if not self._under_other_headers and self._judge.is_trade(cells, follows_table=follows_table):
            self._add_trade(number)
        else:
            self._table.skipped.append(number)

    def _begin_table(self, header: HeaderRow) -> None:
        self._table, self._judge = TradeTable(self._sheet, header), TradeRows(header)
        self._results = self._table.results
        self.tables.append(self._table)

    def _add_trade(self, number: int) -> None:
        self._table.rows.append(number)
        self._continue_from(number)

    def _continue_from(self, number: int) -> None:
        self._last = number
        # Those of something other than trades, such as market data.
        self._under_other_headers = False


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
