"""Threads across rows and within one. What is computed never depends on how many there are."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

T = TypeVar("T")

_POLL_SECONDS = 0.1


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

    def _start(self, count: int, work: Callable[..., None], *arguments: Any) -> list[Future[None]]:
        self._pool = self._pool or ThreadPoolExecutor(self.threads, thread_name_prefix="mcx")
        return [self._pool.submit(work, *arguments) for _ in range(count)]

    def _work_through(
        self,
        tasks: Sequence[Callable[[], T]],
        turns: Iterator[int],
        results: list[Any],
        after_each: Callable[[], None],
    ) -> None:
        for turn in turns:
            if self._cancelled:
                raise Cancelled
            results[turn] = tasks[turn]()
            after_each()

    def map(self, tasks: Sequence[Callable[[], T]], after_each: Callable[[], None] = lambda: None) -> list[T]:
        """Runs short calls into the core on this thread and on any that are idle. The results are in order."""
        results: list[Any] = [None] * len(tasks)
        work = (tasks, iter(range(len(tasks))), results, after_each)
        extra = min(self.threads, len(tasks)) - 1
        helpers = self._start(extra, self._work_through, *work) if extra > 0 else []
        self._work_through(*work)
        for helper in helpers:
            if not helper.cancel():
                helper.result()
        return results

    def supervise(self, rows: Sequence[Callable[[], None]], report: Callable[[], None] | None) -> None:
        """Runs long pieces of work, each of which may call `map`, while this thread reports and awaits Ctrl-C."""
        work = (rows, iter(range(len(rows))), [None] * len(rows), lambda: None)
        if report is None and (len(rows) <= 1 or self.threads == 1):
            self._work_through(*work)
            return
        running = set(self._start(min(self.threads, len(rows)), self._work_through, *work))
        while running:
            finished, running = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            if report is not None:
                report()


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
        return min(self._done / self._expected, 1.0) if self._expected else 0.0

    def map(self, tasks: Sequence[Callable[[], T]], work: float = 0.0) -> list[T]:
        """Each task must pickle, since a cluster may run it. `work` is that of them all."""

        def count() -> None:
            self._done += work / len(tasks)

        return self._workers.map(tasks, count)
