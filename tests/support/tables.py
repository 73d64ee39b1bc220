"""Reading small tables written as keyword arguments, a list of cells to a column."""

from mcx._trades.read import read_table
from mcx._trades.table import Table


def read(cells, keywords=None, *, decimal_mark=None, dates_1904=False, **options):
    """`cells` is a dict by header, or a list of (header, cells) where headers repeat."""
    headers, columns = zip(*(cells.items() if isinstance(cells, dict) else cells), strict=True)
    table = Table(headers, columns, len(columns[0]), decimal_mark, dates_1904)
    return read_table(table, keywords or {}, **options)


def values(reading, name):
    assert not reading.book.errors
    return [getattr(reading.book.trade(row), name) for row in range(reading.book.size)]


def value(name, cell, **keywords):
    """What one cell under a column's own name comes to."""
    return values(read({name: [cell]}, keywords), name)[0]


def error(reading, row=0):
    return " | ".join(note.text for note in reading.book.errors.get(row, ()))


def warning(reading, row=0):
    return " | ".join(note.text for note in reading.book.warnings.get(row, ()))


def names(reading):
    return [column.name for column in reading.columns]
