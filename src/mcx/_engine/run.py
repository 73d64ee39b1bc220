"""One pass over a book: the rows that go to the core in batches, then the others one by one."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from mcx._engine import one_date
from mcx._engine.blas import one_blas_thread
from mcx._engine.contract import read_contract
from mcx._engine.ledger import Ledger
from mcx._engine.options import RunOptions
from mcx._engine.priced import PricedBook
from mcx._engine.streams import stream_keys
from mcx._engine.valuation import Valuation, value_contract
from mcx._engine.workers import Runner, Task, Workers
from mcx._trades.book import Book
from mcx._trades.notes import Note, TradeError, note_of
from mcx._trades.trade import Trade

# A row's value, or why it has none.
Outcome = Valuation | Note

# For the progress bar: a batched row's work, against that of any other.
_BATCHED_SHARE = 0.01


def value_row(trade: Trade, key: int, runner: Runner) -> Outcome:
    try:
        # Extreme terms may overflow on the way; what matters, the price, is checked for being finite.
        with np.errstate(all="ignore"):
            return value_contract(read_contract(trade), key, runner)
    except TradeError as error:
        return note_of(error)
    except (ArithmeticError, np.linalg.LinAlgError):
        return Note("the terms are too large or too small to compute with: check their units")
    except MemoryError:
        return Note("there is not enough memory: use fewer steps, fixings or threads")


class Run:
    def __init__(self, book: Book, options: RunOptions, workers: Workers) -> None:
        self._book, self._workers, self._on_progress = book, workers, options.on_progress
        self._keys, self._ledger = stream_keys(book, options.seed), Ledger(book)
        self._unbatched: list[int] = []
        self._running: dict[int, Runner] = {}
        self._done, self._total, self._shown = 0.0, 0.0, 0.0

    def price(self) -> PricedBook:
        batches = list(one_date.batches(self._book))
        batched = {row for batch in batches for row in batch.rows.tolist()}
        self._unbatched = [
            row for row in range(self._book.size) if row not in batched and row not in self._book.errors
        ]
        self._total = len(self._unbatched) + _BATCHED_SHARE * len(batched)
        self._price_batches(batches)
        if self._unbatched:
            with one_blas_thread():
                self._price_rows(self._unbatched)
        return self._ledger.close(self._keys)

    def _price_batches(self, batches: Sequence[one_date.Batch]) -> None:
        self._supervise([partial(self._price_batch, batch) for batch in batches])

    def _price_rows(self, rows: Sequence[int]) -> None:
        self._supervise([partial(self._price_row, row) for row in rows])

    def _price_batch(self, batch: one_date.Batch) -> None:
        self._enter_batch(batch, one_date.price_batch(batch, self._keys[batch.rows]))

    def _price_row(self, row: int) -> None:
        runner = self._running[row] = Runner(self._workers)
        outcome = value_row(self._book.trade(row), int(self._keys[row]), runner)
        del self._running[row]
        self._enter_row(row, outcome)

    def _enter_batch(self, batch: one_date.Batch, priced: one_date.Priced) -> None:
        unfinished = self._ledger.add_batch(batch.rows, priced)
        self._unbatched.extend(unfinished)
        self._total += len(unfinished)
        self._done += _BATCHED_SHARE * len(batch.rows)

    def _enter_row(self, row: int, outcome: Outcome) -> None:
        if isinstance(outcome, Note):
            self._ledger.fail(row, outcome)
        else:
            self._ledger.add(row, outcome)
        self._done += 1

    def _supervise(self, pieces: Sequence[Task[None]]) -> None:
        self._workers.supervise(pieces, self._on_progress and partial(self._report, self._on_progress))

    def _report(self, on_progress: Callable[[float], None]) -> None:
        done = self._done + sum(runner.progress for runner in list(self._running.values()))
        self._shown = min(max(self._shown, done / (self._total or 1)), 1.0)
        on_progress(self._shown)
