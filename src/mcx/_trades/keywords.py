"""One trade from the keywords of a call, which may be made many thousands of times in a loop."""

import sys
from collections.abc import Mapping
from datetime import date

import numpy as np

from mcx._trades import occ, units
from mcx._trades.book import Book
from mcx._trades.cell_column import object_array
from mcx._trades.cells import CellError, Conventions
from mcx._trades.column import Bounds, Column, Group, Kind
from mcx._trades.columns import CALENDAR_FIELDS, COLUMNS, POSITION_FIELDS
from mcx._trades.read import read_table
from mcx._trades.reading import Reading
from mcx._trades.table import Table
from mcx._trades.times import MOST_YEARS
from mcx._trades.values import DESCRIBING, EMPTY, FLOAT_KINDS, parse_cell

_ONE_ROW = Table((), (), size=1)
# The columns whose value has no bearing on how another is read.
_INDEPENDENT = {
    name: column
    for name, column in COLUMNS.items()
    if name == column.field and name not in CALENDAR_FIELDS and column.kind is not Kind.FORMULA
}


def _plain_range(column: Column) -> tuple[float, float]:
    """A number strictly between these is its own value, and draws no doubt."""
    largest = MOST_YEARS if column.kind is Kind.TIME else sys.float_info.max
    largest = units.SCALES[column.name].refused if column.name in units.SCALES else largest
    bounds = column.bounds or Bounds()
    return max(bounds.low, -largest), min(bounds.high, largest)


_PLAIN_RANGES = {
    name: _plain_range(column) for name, column in _INDEPENDENT.items() if column.kind in FLOAT_KINDS
}


def read_keywords(keywords: Mapping[str, object]) -> Reading:
    """What `read_table` gives for one empty row, but quicker if each keyword can be read alone."""
    return reading_of(keywords, plain_terms(keywords))


def plain_terms(keywords: Mapping[str, object]) -> dict[str, object] | None:
    """The fields of `Trade` that the keywords fill; None unless each can be read alone, with nothing to remark."""
    terms: dict[str, object] = {}
    for name, cell in keywords.items():
        if (type(cell) is float or type(cell) is int) and name in _PLAIN_RANGES:
            low, high = _PLAIN_RANGES[name]
            if low < cell < high:
                terms[name] = float(cell)
                continue
        column = _INDEPENDENT.get(name)
        if column is not None and (cell is None or column.group is Group.RUN):
            continue
        value = EMPTY if column is None else _plain_value(cell, column)
        if value is EMPTY:
            return None
        if value is not None:
            terms[name] = value
    return terms


def reading_of(keywords: Mapping[str, object], terms: Mapping[str, object] | None) -> Reading:
    """`terms` are the `plain_terms` of the keywords."""
    if terms is None:
        return read_table(_ONE_ROW, keywords)
    columns = {
        name: np.array([value]) if type(value) is float else object_array([value])
        for name, value in terms.items()
    }
    book = Book(1, columns, has_positions=not columns.keys().isdisjoint(POSITION_FIELDS))
    return Reading(book, (), (), (date.today(),), {}, {}, ())


def _plain_value(cell: object, column: Column) -> object:
    """The keyword's value, or EMPTY if there is anything to say about it or more to draw from it."""
    name = column.name
    if name in DESCRIBING:
        return cell if isinstance(cell, str) and cell in column.choices else EMPTY
    try:
        value = parse_cell(cell, column, Conventions(date.today()))
    except CellError:
        return EMPTY
    if name in units.SCALES and value is not EMPTY and units.literal_doubt(name, value):
        return EMPTY
    return EMPTY if name == "id" and occ.terms_of_symbol(cell) else value
