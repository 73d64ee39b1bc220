"""One field of the book as it is built up from columns, symbols and keywords."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._trades.cell_column import CellColumn, Distinct, object_array
from mcx._trades.cells import CellError, complaint
from mcx._trades.column import Column, Kind
from mcx._trades.times import MOST_YEARS
from mcx._trades.values import EMPTY, FLOAT_KINDS, parse_cell, parse_name

TIMED_KINDS = (Kind.TIME, Kind.DATE, Kind.CURVE, Kind.QUOTE, Kind.SCHEDULE, Kind.CASH_FLOWS)

Rows = NDArray[np.bool_]


@dataclass
class Field:
    # float64 with NaN, or objects with None.
    values: NDArray[Any]
    # The rows that a later source may fill. A cell that is unreadable, or says auto, is not among them.
    empty: Rows

    @classmethod
    def of(cls, values: Sequence[Any], codes: NDArray[np.intp]) -> "Field":
        empty = np.array([value is EMPTY for value in values], dtype=bool)
        values = [None if value is EMPTY else value for value in values]
        if set(map(type, values)) <= {float, type(None)}:
            return cls(np.array(values, dtype=np.float64)[codes], empty[codes])
        return cls(object_array(values)[codes], empty[codes])

    @property
    def has_value(self) -> Rows:
        if self.values.dtype == np.float64:
            return np.asarray(~np.isnan(self.values))
        return np.fromiter((value is not None for value in self.values), bool, len(self.values))

    def objects(self) -> NDArray[Any]:
        if self.values.dtype != np.float64:
            return self.values
        return np.where(np.isnan(self.values), np.array(None), self.values.astype(object))

    def among(self, choices: Sequence[object]) -> Rows:
        return np.fromiter((value in choices for value in self.objects()), bool, len(self.values))

    def filled_from(self, other: "Field") -> "Field":
        if self.values.dtype == other.values.dtype:
            values = np.where(self.empty, other.values, self.values)
        else:
            values = np.where(self.empty, other.objects(), self.objects())
        return Field(values, self.empty & other.empty)

    def clear(self, rows: Rows) -> None:
        self.values[rows] = None
        self.empty |= rows

    def finished(self) -> NDArray[Any] | None:
        """The values as a `Book` holds them, or None if there are none."""
        values = self.values
        if values.dtype != np.float64:
            types = set(map(type, values.tolist())) - {type(None)}
            if types != {float}:
                return values if types else None
            values = values.astype(np.float64)
        return values if len(values) and (values[0] == values[0] or not np.isnan(values).all()) else None


def parse_column(cells: CellColumn, column: Column, conventions: Distinct) -> tuple[Field, dict[int, str]]:
    """Read every row under its own conventions. Also gives the complaint about each row that fails."""
    size = len(cells.cells)
    if column.kind is Kind.NAME:
        names = [
            cell if type(cell) is str and cell.isascii() and cell.isalnum() else parse_name(cell)
            for cell in cells.cells
        ]
        return Field.of(names, np.arange(size)), {}
    if column.kind in FLOAT_KINDS and conventions.values[0].unit in (None, "years"):
        numbers = cells.plain_numbers(conventions.values[0].decimal_mark)
        if numbers is not None and _need_no_parsing(numbers, column, cells):
            return Field(numbers, np.isnan(numbers)), {}
    return _parse_distinct(_paired(cells.distinct, conventions), column)


def _need_no_parsing(numbers: NDArray[np.float64], column: Column, cells: CellColumn) -> bool:
    filled = numbers[~np.isnan(numbers)]
    if not len(filled):
        return True
    low, high = float(filled.min()), float(filled.max())
    if column.kind is Kind.TIME:
        return max(-low, high) <= MOST_YEARS and not cells.has_own_unit.any()
    bounds = column.bounds
    return bool(np.isfinite([low, high]).all()) and (
        bounds is None or (bounds.admit(low) and bounds.admit(high))
    )


def _paired(cells: Distinct, conventions: Distinct) -> Distinct:
    count = len(conventions.values)
    if count == 1:
        return Distinct([(cell, conventions.values[0]) for cell in cells.values], cells.codes)
    pairs, codes = np.unique(cells.codes * count + conventions.codes, return_inverse=True)
    return Distinct(
        [(cells.values[pair // count], conventions.values[pair % count]) for pair in pairs.tolist()], codes
    )


def _parse_distinct(pairs: Distinct, column: Column) -> tuple[Field, dict[int, str]]:
    values, complaints = [], {}
    for code, (cell, conventions) in enumerate(pairs.values):
        try:
            values.append(parse_cell(cell, column, conventions))
        except CellError as error:
            values.append(None)
            complaints[code] = complaint(column.name, cell, error)
    failed = np.flatnonzero(np.isin(pairs.codes, list(complaints))).tolist() if complaints else []
    return Field.of(values, pairs.codes), {row: complaints[pairs.codes[row]] for row in failed}
