"""What the parser hands back: the book, and an account of how each column was read."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._trades.book import Book


class ColumnReading(NamedTuple):
    header: str
    # The name in the table of columns, or None if the column passes through.
    name: str | None
    # Such as "percent", "days", "day first", or why the column is not read. Often empty.
    remark: str


@dataclass(frozen=True)
class Reading:
    book: Book
    # One for each of the table's columns, in its order.
    columns: tuple[ColumnReading, ...]
    # Sentences for the user about the whole table, such as the unit in which bare numbers were read.
    notices: tuple[str, ...]
    # The distinct valuation dates of the rows, in order; today if none was given.
    valuation_dates: tuple[date, ...]
    # The position of the table's column that supplied each field.
    sources: Mapping[str, int]
    # What to tell a row that lacks an input, where a column that was not read may hold it.
    hints: Mapping[str, str]
    # Remarks that are no warning, such as a unit inferred, each with the rows that it concerns.
    asides: tuple[tuple[NDArray[np.bool_], str], ...]
