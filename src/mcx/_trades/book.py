"""Many rows, read and typed, held column by column so that a large sheet costs little Python a row."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from mcx._trades.notes import Note
from mcx._trades.trade import OwnValue, Trade

_EMPTY_TRADE = Trade()


@dataclass(frozen=True)
class Book:
    """The trades of one table.

    `columns` is keyed by the fields of `Trade`, and leaves out those that no row fills. A column whose filled
    cells are all `float` is a float64 array with NaN for empty; any other is an object array with None.
    `auto` is an empty cell. A row in `errors` could not be read, and its columns mean nothing.
    """

    size: int
    columns: Mapping[str, NDArray[Any]]
    errors: Mapping[int, tuple[Note, ...]] = field(default_factory=dict)
    warnings: Mapping[int, tuple[Note, ...]] = field(default_factory=dict)
    # Only for rows that have a formula.
    own_columns: Mapping[int, Mapping[str, OwnValue]] = field(default_factory=dict)
    # Whether the table has a quantity, multiplier or side, and so gets a value column.
    has_positions: bool = False

    def trade(self, row: int) -> Trade:
        cells = ((name, column.item(row)) for name, column in self.columns.items())
        terms = {name: cell for name, cell in cells if cell is not None and cell == cell}
        return _EMPTY_TRADE.but(**terms, own_columns=self.own_columns.get(row, {}))
