"""From the engine's results to the mc_ columns, with their messages."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._engine.priced import PricedBook
from mcx._trades.columns import COLUMNS
from mcx._trades.notes import Note
from mcx._trades.reading import Reading
from mcx._trades.spelling import key_of, listed

# From a row of the book and a column of the table, to a name such as D7.
CellName = Callable[[int, int], str]


def describe(
    notes: Iterable[Note],
    row: int,
    reading: Reading,
    *,
    cell_name: CellName | None = None,
    as_flags: bool = False,
) -> str:
    """One row's message."""
    sentences = (_place(note, row, reading, cell_name) + _advised(note, reading, as_flags) for note in notes)
    return _joined(sentences)


def result_columns(
    reading: Reading, priced: PricedBook, *, cell_name: CellName | None = None, as_flags: bool = False
) -> dict[str, NDArray[Any]]:
    """The mc_ columns in the order of writing. Empty is NaN among numbers, and None among text."""
    columns = {}
    for name, values in priced.columns.items():
        is_words = name in ("method", "status")
        columns[f"mc_{name}"] = values if is_words or values.dtype != object else _lists_as_text(values)
        if name == "status":
            columns["mc_message"] = _messages(reading, priced, cell_name, as_flags)
    return columns


def _lists_as_text(values: NDArray[Any]) -> NDArray[Any]:
    cells = (
        ";".join(repr(float(number)) for number in value) if isinstance(value, tuple) else value
        for value in values
    )
    return np.fromiter(cells, object, len(values))


def _messages(
    reading: Reading, priced: PricedBook, cell_name: CellName | None, as_flags: bool
) -> NDArray[Any]:
    messages = np.full(reading.book.size, None, dtype=object)
    for row, notes in priced.notes.items():
        messages[row] = describe(notes, row, reading, cell_name=cell_name, as_flags=as_flags) or None
    for rows, aside in reading.asides:
        rows = rows & (priced.columns["status"] != "error")
        earlier = messages[rows].tolist()
        extended = {message: _joined([message, aside]) if message else aside for message in set(earlier)}
        messages[rows] = [extended[message] for message in earlier]
    return messages


def _place(note: Note, row: int, reading: Reading, cell_name: CellName | None) -> str:
    """Where to look: the cell if there is one, and the header if the message calls the column otherwise."""
    column = note.column or (note.missing[0] if len(note.missing) == 1 else "")
    position = reading.sources.get(column)
    if position is None:
        return ""
    header = reading.columns[position].header
    is_plain = key_of(header) == key_of(column) or repr(header) in note.text
    if cell_name is None:
        return "" if is_plain else f"Under {header!r}, "
    return f"{cell_name(row, position)}: " if is_plain else f"{cell_name(row, position)} ({header}): "


def _advised(note: Note, reading: Reading, as_flags: bool) -> str:
    if not note.missing:
        return note.text
    names = listed(
        (COLUMNS[name].flag if as_flags and name in COLUMNS else f"{name}=" for name in note.missing), "and"
    )
    cells = "fill the cell, or " if len(note.missing) == 1 else "fill the cells, or "
    if not all(name in reading.sources for name in note.missing):
        cells = "add a column, or " if len(note.missing) == 1 else "add columns, or "
    advice = f"{note.text.rstrip('.')}: {cells if reading.columns else ''}give {names}"
    hints = [reading.hints[name] for name in note.missing if name in reading.hints]
    return _joined([advice, *hints])


def _joined(sentences: Iterable[str]) -> str:
    # Not a full stop, since a sentence may start with a column's name in lower case.
    return " | ".join(dict.fromkeys(sentences))
