"""The filled cells of one sheet, whatever file they came from. Rows and columns count from 0."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, time
from typing import NamedTuple

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx.references import MAX_COLUMNS, MAX_ROWS
from mcx._trades.table import ErrorCell, Uncalculated

MAX_CELLS = 30_000_000

Cell = str | float | bool | date | time | ErrorCell | Uncalculated
Row = dict[int, Cell]


class Merge(NamedTuple):
    """The first column of a merged range. `bottom` is inclusive."""

    top: int
    bottom: int
    column: int


@dataclass(frozen=True)
class Sheet:
    """Only filled cells are held, so that a stray one in the far corner costs no more than any other."""

    name: str
    rows: dict[int, Row] = field(default_factory=dict)

    def spread(self, merges: Iterable[Merge]) -> None:
        """Give a cell that is merged down several rows to each of them, which is how a person reads it."""
        numbers = sorted(self.rows)
        for top, bottom, column in merges:
            if (cell := self.rows.get(top, {}).get(column)) is not None:
                for number in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                    self.rows[number].setdefault(column, cell)


def check_size(name: str, *, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "filled cells"),
    ):
        if count > limit:
            raise WorkbookError(f"sheet {name!r} is over the limit of {limit:,} {what}: split it")
