"""A book on a cluster: rows go out in chunks, and one that proves large is led from here and split."""

import math
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial

from mcx._engine import one_date
from mcx._engine.cluster import chunks
from mcx._engine.cluster.executors import open_backend
from mcx._engine.cluster.messages import arithmetic
from mcx._engine.cluster.workers import MOST_WORK, ClusterWorkers
from mcx._engine.options import RunOptions
from mcx._engine.priced import PricedBook
from mcx._engine.run import Run
from mcx._engine.workers import Task
from mcx._trades.book import Book

# In steps of gbm.
_BATCHED_ROW_WORK = 1e4
# A worker keeps a row of up to this much: a few seconds' worth while other rows wait for the other workers.
_ROW_WORK_WHEN_BUSY, _ROW_WORK_WHEN_IDLE = 5 * MOST_WORK, MOST_WORK / 4
# A chunk is cut to take between the first two. After the third, a worker sends back the rows it has not reached.
_SHORT_SECONDS, _LONG_SECONDS, _MOST_SECONDS = 0.04, 0.4, 1.0
_FIRST_GUESS_SECONDS_A_ROW = 0.02


def price_on_cluster(book: Book, options: RunOptions) -> PricedBook:
    with open_backend(options.executor) as backend, ClusterWorkers(backend) as cluster:
        cluster.greet()
        priced = _ClusterRun(book, options, cluster).price()
    if others := cluster.arithmetics - {arithmetic()}:
        warnings.warn(
            f"workers use {' and '.join(sorted(others))}, but this machine {arithmetic()}: results agree with "
            "local ones to rounding, not to the bit. MCX_SIMD caps the instruction set",
            stacklevel=2,
        )
    return priced


class _ClusterRun(Run):
    def __init__(self, book: Book, options: RunOptions, cluster: ClusterWorkers) -> None:
        super().__init__(book, options, cluster)
        self._cluster = cluster
        self._seconds_a_row = _FIRST_GUESS_SECONDS_A_ROW

    def _price_batches(self, batches: Sequence[one_date.Batch]) -> None:
        if batches:
            self._supervise([partial(self._send_batches, batches)])

    def _price_rows(self, rows: Sequence[int]) -> None:
        large: list[int] = []
        self._supervise([partial(self._send_rows, deque(rows), large)])
        super()._price_rows(large)

    def _supervise(self, pieces: Sequence[Task[None]]) -> None:
        self._cluster.supervise(pieces, self._watch)

    def _watch(self) -> None:
        self._cluster.backend.watch()
        if self._on_progress is not None:
            self._report(self._on_progress)

    def _send_batches(self, batches: Sequence[one_date.Batch]) -> None:
        tasks = (partial(one_date.price_batch, batch, self._keys[batch.rows]) for batch in batches)
        work = _BATCHED_ROW_WORK * sum(len(batch.rows) for batch in batches)
        for batch, priced in zip(batches, self._cluster.send_bundled(tasks, len(batches), work), strict=True):
            self._enter_batch(batch, priced)

    def _send_rows(self, waiting: deque[int], large: list[int]) -> None:
        while waiting:
            for chunk in self._cluster.send(self._cut(waiting)):
                for row, outcome in chunk.outcomes.items():
                    self._enter_row(row, outcome)
                large += chunk.large
                waiting += chunk.left
                latest = chunk.seconds / (len(chunk.outcomes) + len(chunk.large))
                self._seconds_a_row += (latest - self._seconds_a_row) / 4

    def _cut(self, waiting: deque[int]) -> Iterator[Task[chunks.PricedChunk]]:
        """Chunks shrink as the rows run out, so that the workers finish together."""
        while waiting:
            even_share = len(waiting) * self._seconds_a_row / self._cluster.window
            seconds = min(max(even_share, _SHORT_SECONDS), _LONG_SECONDS)
            size = min(math.ceil(seconds / self._seconds_a_row), len(waiting))
            rows = [self._row(waiting.popleft()) for _ in range(size)]
            busy = len(waiting) >= self._cluster.window
            most_work = _ROW_WORK_WHEN_BUSY if busy else _ROW_WORK_WHEN_IDLE
            yield partial(chunks.price_chunk, rows, most_work, _MOST_SECONDS)

    def _row(self, number: int) -> chunks.Row:
        return chunks.Row(number, self._book.trade(number), int(self._keys[number]))
