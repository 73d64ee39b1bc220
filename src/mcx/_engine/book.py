"""Prices or checks every row of a book. A bad row never stops the others."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mcx._engine import one_date
from mcx._engine.choose import make_plan
from mcx._engine.contract import product_name, read_contract
from mcx._engine.ledger import Ledger
from mcx._engine.options import RunOptions
from mcx._engine.plan import base_grid, check_size
from mcx._engine.priced import PricedBook
from mcx._engine.streams import stream_keys
from mcx._engine.valuation import value_contract
from mcx._engine.workers import Runner, Workers
from mcx._products.base import Certain
from mcx._trades.book import Book
from mcx._trades.notes import Note, TradeError, note_of

# For the progress bar: a batched row's work, against that of any other.
_BATCHED_SHARE = 0.01


class CheckedRow(NamedTuple):
    product: str
    model: str
    errors: tuple[Note, ...]
    warnings: tuple[Note, ...]


def price_book(book: Book, options: RunOptions) -> PricedBook:
    with Workers(options.threads) as workers:
        return _Run(book, options, workers).price()


class _Run:
    def __init__(self, book: Book, options: RunOptions, workers: Workers) -> None:
        self._book, self._workers, self._on_progress = book, workers, options.on_progress
        self._keys, self._ledger = stream_keys(book, options.seed), Ledger(book)
        self._single: list[int] = []
        self._running: dict[int, Runner] = {}
        self._done, self._total, self._shown = 0.0, 0.0, 0.0

    def price(self) -> PricedBook:
        batches = list(one_date.batches(self._book))
        batched = {row for batch in batches for row in batch.rows.tolist()}
        self._single = [
            row for row in range(self._book.size) if row not in batched and row not in self._book.errors
        ]
        self._total = len(self._single) + _BATCHED_SHARE * len(batched)
        report = self._report if self._on_progress else None
        self._workers.supervise([partial(self._price_batch, batch) for batch in batches], report)
        self._workers.supervise([partial(self._price_row, row) for row in self._single], report)
        return self._ledger.close(self._keys)

    def _price_batch(self, batch: one_date.Batch) -> None:
        priced = one_date.price_batch(batch, self._keys[batch.rows], Runner(self._workers))
        unfinished = self._ledger.add_batch(batch.rows, priced)
        self._single += unfinished
        self._total += len(unfinished)
        self._done += _BATCHED_SHARE * len(batch.rows)

    def _price_row(self, row: int) -> None:
        runner = self._running[row] = Runner(self._workers)
        try:
            # Extreme terms may overflow on the way; what matters, the price, is checked for being finite.
            with np.errstate(all="ignore"):
                contract = read_contract(self._book.trade(row))
                self._ledger.add(row, value_contract(contract, int(self._keys[row]), runner))
        except TradeError as error:
            self._ledger.fail(row, note_of(error))
        except (ArithmeticError, np.linalg.LinAlgError):
            self._ledger.fail(
                row, Note("the terms are too large or too small to compute with: check their units")
            )
        except MemoryError:
            self._ledger.fail(row, Note("there is not enough memory: use fewer steps, fixings or threads"))
        finally:
            del self._running[row]
            self._done += 1

    def _report(self) -> None:
        assert self._on_progress is not None
        done = self._done + sum(runner.progress for runner in list(self._running.values()))
        self._shown = min(max(self._shown, done / (self._total or 1)), 1.0)
        self._on_progress(self._shown)


def check_book(book: Book) -> list[CheckedRow]:
    """What pricing would say of each row, short of simulating it."""
    batched = {row for batch in one_date.batches(book) for row in batch.rows.tolist()}
    return [_check_row(book, row, row in batched) for row in range(book.size)]


def _check_row(book: Book, row: int, known_good: bool) -> CheckedRow:
    trade = book.trade(row)
    checked = CheckedRow(
        product_name(trade), trade.model or "gbm", book.errors.get(row, ()), book.warnings.get(row, ())
    )
    if checked.errors or known_good:
        return checked
    try:
        contract = read_contract(trade)
        product = contract.product
        if not isinstance(product, Certain) and not product.model.deterministic:
            check_size(trade.steps or 0, product.market.assets)
            make_plan(trade, product, base_grid(product))
    except TradeError as error:
        return checked._replace(errors=(note_of(error),))
    return checked._replace(warnings=checked.warnings + contract.warnings)
