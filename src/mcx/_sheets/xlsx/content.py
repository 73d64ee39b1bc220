"""What callers ask to have written. Rows and columns count from 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

SUMMARY_SHEET = "mcx summary"

Value = str | float | int | bool | datetime | date | time | timedelta | None

Style = Literal[
    "title",
    "header",
    "right_header",
    "label",
    "note",
    "left",
    "count",
    "amount",
    "number",
    "ok",
    "warning",
    "error",
]


STATUSES: tuple[Style, ...] = ("ok", "warning", "error")


class Styled(NamedTuple):
    """A cell of the summary. `amount` has two decimals; `number` has as many as suit its size."""

    value: Value
    style: Style


Rows = Sequence[Sequence[Value | Styled]]


@dataclass(frozen=True)
class Results:
    """The results for one table, and where that table stands on its sheet."""

    header_row: int
    first_column: int
    # Inclusive.
    last_column: int
    # The sheet row of each trade, increasing.
    rows: Sequence[int]
    # By header, such as "mc_price", one value a trade: float64 with NaN for empty, or else objects that are
    # text, numbers or None.
    columns: Mapping[str, NDArray[Any]]
    # The header of each result column that is already in the header row, by column.
    existing: Mapping[int, str] = field(default_factory=dict)

    @property
    def last_row(self) -> int:
        return int(self.rows[-1]) if len(self.rows) else self.header_row


@dataclass(frozen=True)
class Grid:
    """A sheet of plain cells, from A1. Rows may differ in length."""

    name: str
    rows: Sequence[Sequence[Value]]
