"""What a reader hands to the parser: a table of raw cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray


class Percent(float):
    """A number that the sheet shows as a percentage. It holds the stored value: 0.25 for 25%."""

    __slots__ = ()


@dataclass(frozen=True)
class ErrorCell:
    """A cell that shows an error, such as #N/A."""

    code: str

    def __str__(self) -> str:
        return self.code


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose value was never stored."""

    def __str__(self) -> str:
        return ""


# A cell is None or "" (empty), text, a number, a bool, a date or datetime, a sequence, or one of the above.
Cells = Sequence[object] | NDArray[Any]


@dataclass(frozen=True)
class Table:
    """The trade rows of a sheet or a frame, column by column, without titles, blank rows or totals."""

    headers: Sequence[object]
    columns: Sequence[Cells]
    size: int
    # What the file suggests for text such as 1,250, if no cell of the table settles it.
    decimal_mark: Literal[".", ","] | None = None
    dates_1904: bool = False
