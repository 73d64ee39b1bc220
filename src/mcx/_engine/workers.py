"""Threads across rows and within one. What is computed never depends on how many there are."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, Self, TypeVar

import numpy as np

T = TypeVar("T")
Task = Callable[[], T]

POLL_SECONDS = 0.1
# A long run's tasks are made this many at a time, so that memory does not grow with the paths.
_WAVE = 512
# In steps of gbm. A row that expects less work than this may be only at its pilot run, so it claims little progress.
_LONG_WORK = 1e8


class Cancelled(Exception):
    """The run was stopped, and this thread's work is no longer wanted."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """One run's threads. They start when first needed."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads or usable_cores()
        self._pool: ThreadPoolExecutor | None = None
        self._cancelled = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cancelled = True
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def check_wanted(self) -> None:
        if self._cancelled:
            raise Cancelled

    def map(self, tasks: Sequence[Task[T]], after_each: Callable[[], None] = lambda: None) -> list[T]:
        """Runs short calls into the core on this thread and on any that are idle. The results are in order."""
        results: list[Any] = [None] * len(tasks)
        turns = iter(range(len(tasks)))
        helpers = self._start(min(self.threads, len(tasks)) - 1, tasks, turns, results, after_each)
        self._work_through(tasks, turns, results, after_each)
        for helper in helpers:
            if not helper.cancel():
                helper.result()
        return results

    def stream(
        self, tasks: Iterator[Task[T]], count: int, work: float, after_each: Callable[[], None]
    ) -> Iterator[T]:
        """As `map`, for any number of tasks. Their `count` and `work` tell a cluster how to share them out."""
        while wave := list(islice(tasks, _WAVE)):
            yield from self.map(wave, after_each)

    def supervise(self, rows: Sequence[Task[None]], report: Callable[[], None] | None) -> None:
        """Runs long pieces of work, each of which may call `map`, while this thread reports and awaits Ctrl-C."""
        work = (rows, iter(range(len(rows))), [None] * len(rows), lambda: None)
        if report is None and (len(rows) <= 1 or self.threads == 1):
            self._work_through(*work)
            return
        running = set(self._start(min(self.threads, len(rows)), *work))
        while running:
            finished, running = wait(running, POLL_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            if report is not None:
                report()

    def _start(self, threads: int, *work: Any) -> list[Future[None]]:
        if threads < 1:
            return []
        self._pool = self._pool or ThreadPoolExecutor(self.threads, thread_name_prefix="mcx")
        # NumPy keeps its handling of overflow by thread, and a task must act alike on each.
        return [self._pool.submit(self._work_as, np.geterr(), *work) for _ in range(threads)]

    def _work_as(self, handling: Any, *work: Any) -> None:
        with np.errstate(**handling):
            self._work_through(*work)

    def _work_through(
        self,
        tasks: Sequence[Task[T]],
        turns: Iterator[int],
        results: list[Any],
        after_each: Callable[[], None],
    ) -> None:
        for turn in turns:
            self.check_wanted()
            results[turn] = tasks[turn]()
            after_each()


class Runner:
    """One row's use of the workers, and how far along it is."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._done = self._expected = 0.0

    def expect(self, work: float) -> None:
        """About this much more is to come, in steps of gbm."""
        self._expected = self._done + work

    @property
    def progress(self) -> float:
        return min(self._done, self._expected) / max(self._expected, _LONG_WORK)

    def map(self, tasks: Sequence[Task[T]], work: float = 0.0) -> list[T]:
        """`work` is that of them all. If it is given, each task must pickle, since a cluster may run it."""
        return list(self.stream(tasks, len(tasks), work))

    def stream(self, tasks: Iterable[Task[T]], count: int, work: float) -> Iterator[T]:
        """As `map`, but the `count` tasks are made, and their results kept, only a few at a time."""

        def after_each() -> None:
            self._done += work / count

        return self._workers.stream(iter(tasks), count, work, after_each)
