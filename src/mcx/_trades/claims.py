"""A table's column with the input that it is taken to supply, and whether its cells would suit one."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, IntEnum, auto
from typing import Any

from mcx._trades.cell_column import CellColumn
from mcx._trades.cells import CellError, Conventions
from mcx._trades.column import Column, Kind
from mcx._trades.headers import Header
from mcx._trades.values import EMPTY, parse_cell

GREEK_NAMESAKES = ("theta", "rho", "beta")

_LENIENT = Conventions(date(2025, 1, 1))


class Rank(IntEnum):
    VAGUE = 0
    ALIAS = 1
    EXACT = 2
    # model_theta over theta.
    UNMISTAKABLE = 3
    MAPPED = 4


class SetAside(Enum):
    """Why a column that mcx recognises is not read."""

    RESULT = auto()
    IGNORED = auto()
    OWN_GREEK = auto()
    OUTRANKED = auto()


@dataclass(eq=False)
class Claim:
    """One of the table's columns. It passes through if `column` is None."""

    position: int
    header: Header
    cells: CellColumn
    column: Column | None = None
    rank: Rank = Rank.ALIAS
    remark: str = ""
    set_aside: SetAside | None = None
    has_symbols: bool = False

    def put_aside(self, reason: SetAside, remark: str) -> None:
        self.column, self.remark, self.set_aside = None, remark, reason


def fits(cells: CellColumn, column: Column) -> bool:
    """Whether at least half of the different cells could be of this column."""
    values = [tried(cell, column) for cell in cells.sample]
    verdicts = [not isinstance(value, CellError) for value in values if value is not EMPTY]
    if not verdicts:
        return (
            not cells.sample
            or column.kind is not Kind.WORD
            or all(isinstance(cell, str) for cell in cells.sample)
        )
    return 2 * sum(verdicts) >= len(verdicts)


def tried(cell: object, column: Column) -> Any:
    """The cell's value if it were in that column, or else the `CellError`."""
    for order in ("dmy", "mdy"):
        try:
            return parse_cell(cell, column, _LENIENT._replace(date_order=order))
        except CellError as error:
            failure = error
    return failure
