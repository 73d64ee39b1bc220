"""A worker's share of a book's rows. Planning is much of a small row's cost, so whole rows are sent."""

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mcx._engine.run import Outcome, value_row
from mcx._engine.workers import Runner, T, Task, Workers
from mcx._trades.trade import Trade


class Row(NamedTuple):
    number: int
    trade: Trade
    key: int


class PricedChunk(NamedTuple):
    outcomes: dict[int, Outcome]
    # Rows that would be better split among the workers.
    large: list[int]
    # Rows that there was no time for.
    left: list[int]
    seconds: float


class _TooLarge(Exception):
    pass


class _LimitedRunner(Runner):
    """Gives up on a row as soon as it is known to need more than `most_work`."""

    def __init__(self, most_work: float) -> None:
        super().__init__(Workers(1))
        self._most_work = most_work

    def expect(self, work: float) -> None:
        if self._done + work > self._most_work:
            raise _TooLarge

    def stream(self, tasks: Iterable[Task[T]], count: int, work: float) -> Iterator[T]:
        self.expect(work)
        return super().stream(tasks, count, work)


def price_chunk(rows: Sequence[Row], most_work: float, most_seconds: float) -> PricedChunk:
    """The clock decides only where a row is priced, never what its price is."""
    start = time.monotonic()
    outcomes, large = {}, []
    for row in rows:
        try:
            outcomes[row.number] = value_row(row.trade, row.key, _LimitedRunner(most_work))
        except _TooLarge:
            large.append(row.number)
        if time.monotonic() - start >= most_seconds:
            break
    left = [row.number for row in rows[len(outcomes) + len(large) :]]
    return PricedChunk(outcomes, large, left, time.monotonic() - start)
