"""All that the parser has to say about a table, gathered as it goes."""

from collections.abc import Iterable, Mapping

import numpy as np

from mcx._trades.field import Rows
from mcx._trades.notes import Note


class Report:
    def __init__(self) -> None:
        self.errors: dict[int, tuple[Note, ...]] = {}
        self.warnings: dict[int, tuple[Note, ...]] = {}
        self.notices: list[str] = []
        self.asides: list[tuple[Rows, str]] = []
        self.hints: dict[str, str] = {}
        self.sources: dict[str, int] = {}

    def fail(self, texts: Mapping[int, str], column: str | None) -> None:
        _add(self.errors, ((row, Note(text, column)) for row, text in texts.items()))

    def warn(self, texts: Mapping[int, str], column: str | None) -> None:
        _add(self.warnings, ((row, Note(text, column)) for row, text in texts.items()))

    def warn_all(self, rows: Rows, text: str, column: str | None = None) -> None:
        note = Note(text, column)
        _add(self.warnings, ((row, note) for row in row_numbers(rows)))


def row_numbers(rows: Rows) -> list[int]:
    numbers: list[int] = np.flatnonzero(rows).tolist()
    return numbers


def _add(notes: dict[int, tuple[Note, ...]], additions: Iterable[tuple[int, Note]]) -> None:
    for row, note in additions:
        notes[row] = (*notes.get(row, ()), note)
