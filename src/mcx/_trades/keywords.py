"""One trade from the keywords of a call, which may be made many thousands of times in a loop."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._trades import occ, units
from mcx._trades.book import Book
from mcx._trades.cells import CellError, Conventions
from mcx._trades.column import Column, Group, Kind
from mcx._trades.columns import CALENDAR_FIELDS, COLUMNS, POSITION_FIELDS
from mcx._trades.read import read_table
from mcx._trades.reading import Reading
from mcx._trades.table import Table
from mcx._trades.values import DESCRIBING, EMPTY, parse_cell

_ONE_ROW = Table((), (), size=1)
# The columns whose value has no bearing on how another is read.
_INDEPENDENT = {
    name: column
    for name, column in COLUMNS.items()
    if name == column.field and name not in CALENDAR_FIELDS and column.kind is not Kind.FORMULA
}


def read_keywords(keywords: Mapping[str, object]) -> Reading:
    """What `read_table` gives for one empty row, but quicker if each keyword can be read alone."""
    conventions = Conventions(date.today())
    columns: dict[str, NDArray[Any]] = {}
    for name, cell in keywords.items():
        column = _INDEPENDENT.get(name)
        if column is not None and (cell is None or column.group is Group.RUN):
            continue
        value = EMPTY if column is None else _plain_value(cell, column, conventions)
        if value is EMPTY:
            return read_table(_ONE_ROW, keywords)
        if value is not None:
            columns[name] = np.empty(1, np.float64 if type(value) is float else object)
            columns[name][0] = value
    book = Book(1, columns, has_positions=not columns.keys().isdisjoint(POSITION_FIELDS))
    return Reading(book, (), (), (conventions.valuation_date,), {}, {}, ())


def _plain_value(cell: object, column: Column, conventions: Conventions) -> object:
    """The keyword's value, or EMPTY if there is anything to say about it or more to draw from it."""
    name = column.name
    if name in DESCRIBING:
        return cell if isinstance(cell, str) and cell in column.choices else EMPTY
    try:
        value = parse_cell(cell, column, conventions)
    except CellError:
        return EMPTY
    if name in units.SCALES and value is not EMPTY and units.literal_doubt(name, value):
        return EMPTY
    return EMPTY if name == "id" and occ.terms_of_symbol(cell) else value
