"""A file's cells as plain values, for an output of another kind than the input."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import cast

from mcx._sheets.sheet import Cell
from mcx._sheets.text.numbers import number_converter
from mcx._sheets.trades import ReadTable, Trades
from mcx._sheets.xlsx.content import Grid, Value
from mcx._trades.table import ErrorCell, Uncalculated

# 007 and 1.10 are names here, not numbers.
_NAMES = ("id", "stream")


@dataclass(frozen=True)
class PlainCells:
    # Set for a text file, whose numbers are text.
    to_number: Callable[[str], Cell] | None

    @classmethod
    def of(cls, trades: Trades) -> "PlainCells":
        text = trades.source.text
        return cls(number_converter(text.decimal_mark) if text else None)

    def value(self, cell: Cell | None, *, is_name: bool = False) -> Value:
        if isinstance(cell, str) and self.to_number and not is_name:
            cell = self.to_number(cell)
        if isinstance(cell, ErrorCell):
            return cell.code
        # As a blank it would take its column's default if the output were priced.
        return "#N/A" if isinstance(cell, Uncalculated) else cell

    def values(self, cells: list[Cell | None], *, is_name: bool) -> list[Value]:
        if self.to_number is None and {ErrorCell, Uncalculated}.isdisjoint(map(type, cells)):
            return cast("list[Value]", cells)
        return [self.value(cell, is_name=is_name) for cell in cells]


def name_columns(tables: Iterable[ReadTable]) -> set[int]:
    return {
        column for table in tables for column, name in table.layout.header.names.items() if name in _NAMES
    }


def grids(trades: Trades) -> Iterator[Grid]:
    cells, names = PlainCells.of(trades), name_columns(trades.tables)
    for sheet in trades.source.sheets:
        rows: list[list[Value]] = [[]] * (max(sheet.rows, default=-1) + 1)
        for number, row in sheet.rows.items():
            columns = range(max(row, default=-1) + 1)
            rows[number] = [cells.value(row.get(column), is_name=column in names) for column in columns]
        yield Grid(sheet.name, rows)
