"""The one trade that a call of the toolkit is about, however it was given."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._engine.priced import PricedBook
from mcx._engine.streams import stream_keys
from mcx._results import CellName, describe
from mcx._run import RunSettings, run_book, run_settings
from mcx._trades.book import Book
from mcx._trades.keywords import read_keywords
from mcx._trades.notes import Note, TradeError, note_of
from mcx._trades.reading import Reading
from mcx._trades.trade import Trade

_COLUMNS = tuple(field.name for field in fields(Trade) if field.name != "own_columns")


@dataclass(frozen=True)
class Subject:
    trade: Trade
    run: RunSettings
    # That of the stream on which the trade would be priced.
    key: int
    # The reader's.
    warnings: tuple[Note, ...]
    # Words notes for the user, who may have typed keywords, flags or cells.
    describe: Callable[[Iterable[Note]], str]

    @classmethod
    def of_keywords(cls, keywords: Mapping[str, object]) -> "Subject":
        return cls.of_row(read_keywords(keywords), 0, run_settings(keywords))

    @classmethod
    def of_row(
        cls, reading: Reading, row: int, run: RunSettings, cell_name: CellName | None = None
    ) -> "Subject":
        """A row with a `cell_name` is from a file given to the command, so messages name cells and flags."""
        described = partial(describe, row=row, reading=reading, cell_name=cell_name, as_flags=bool(cell_name))
        book = reading.book
        if errors := book.errors.get(row):
            raise TradeError(described(errors), errors[0].column, errors[0].missing)
        trade = book.trade(row)
        key = int(stream_keys(_book_of([trade]), run.seed)[0])
        return cls(trade, run, key, book.warnings.get(row, ()), described)

    def refusal(self, note: Note) -> TradeError:
        return TradeError(self.describe([note]), note.column, note.missing)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """For calls straight into the engine, whose errors do not say how to supply what is missing."""
        try:
            with np.errstate(all="ignore"):
                yield
        except TradeError as error:
            raise self.refusal(note_of(error)) from None

    def price(self, variants: list[Trade]) -> PricedBook:
        """Prices variants of the trade, as the rows of a sheet would be. Raises TradeError if any fails."""
        priced = run_book(_book_of(variants), self.run)
        if failed := np.flatnonzero(priced.columns["status"] == "error").tolist():
            raise self.refusal(priced.notes[failed[0]][0])
        return priced


def _book_of(trades: list[Trade]) -> Book:
    cells = {name: [getattr(trade, name) for trade in trades] for name in _COLUMNS}
    columns = {name: _column(values) for name, values in cells.items() if any(v is not None for v in values)}
    return Book(
        len(trades), columns, own_columns={row: trade.own_columns for row, trade in enumerate(trades)}
    )


def _column(values: list[Any]) -> NDArray[Any]:
    if all(value is None or type(value) is float for value in values):
        return np.array(values, dtype=np.float64)
    return np.fromiter(values, object, len(values))
