"""Feeds an executor with tasks, a bounded number at a time."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from mcx._engine.cluster.executors import Backend
from mcx._engine.cluster.messages import RawReply, failure, read_reply, request
from mcx._engine.workers import POLL_SECONDS, T, Task, Workers

# In steps of gbm. Less than the first is done sooner than it is sent. The second takes about half a second: enough
# for one client to feed hundreds of workers, and little to lose with a worker, or to leave running after Ctrl-C.
LEAST_WORK, MOST_WORK = 1e7, 2e8
# One task running and one waiting for each slot, and a few over to cover the round trip on a small cluster.
_TASKS_A_SLOT, _SPARE_TASKS = 2, 4
# Threads here that each lead one large row. They mostly wait.
_LEADERS = 16


class ClusterWorkers(Workers):
    def __init__(self, backend: Backend) -> None:
        super().__init__(_LEADERS)
        self.backend = backend
        # Of each kind of worker that has answered; see `messages.arithmetic`.
        self.arithmetics: set[str] = set()
        self._changed = threading.Condition()
        self._in_flight = 0
        self._unfinished: set[Future[RawReply]] = set()
        # Not every executor can be called from two threads at once.
        self._submitting = threading.Lock()

    def __exit__(self, *exception: object) -> None:
        super().__exit__(*exception)
        for future in list(self._unfinished):
            # An executor that is broken may refuse, and the reason that the run stopped matters more.
            with suppress(Exception):
                self.backend.cancel(future)

    @property
    def window(self) -> int:
        return _TASKS_A_SLOT * self.backend.slots + _SPARE_TASKS

    def greet(self) -> None:
        """Finds a worker that cannot do the work, before any is sent."""
        try:
            # The task does not matter: every reply names its worker's version and arithmetic.
            replies = self.backend.greet(request(bool))
        except Exception as error:
            raise failure(error) from error
        self.arithmetics.update(read_reply(reply).arithmetic for reply in replies)

    def stream(
        self, tasks: Iterator[Task[T]], count: int, work: float, after_each: Callable[[], None]
    ) -> Iterator[T]:
        results = self._run_here(tasks) if work < LEAST_WORK else self.send_bundled(tasks, count, work)
        for result in results:
            after_each()
            yield result

    def send_bundled(self, tasks: Iterator[Task[T]], count: int, work: float) -> Iterator[T]:
        """As `send`, with several tasks to a message. Each result is still that of one task, so no sum changes."""
        each = min(max(work / (_TASKS_A_SLOT * self.backend.slots), LEAST_WORK), MOST_WORK)
        size = max(math.ceil(count * each / work), 1)
        bundles = iter(lambda: list(islice(tasks, size)), [])
        for results in self.send(partial(run_each, bundle) for bundle in bundles):
            yield from results

    def send(self, tasks: Iterator[Task[T]]) -> Iterator[T]:
        """Runs each task on a worker. The results are in order, and tasks are made only as there is room."""
        waiting: deque[Future[RawReply]] = deque()

        def first_is_back() -> bool:
            return bool(waiting) and waiting[0].done()

        def has_room() -> bool:
            # Results that are held up behind a slow one are bounded too.
            return self._in_flight < self.window and len(waiting) < 4 * self.window

        for task in tasks:
            while not self._reserve(has_room, unless=first_is_back):
                yield self._result(waiting.popleft())
            waiting.append(self._submit(task))
        while waiting:
            self._wait_until(first_is_back)
            yield self._result(waiting.popleft())

    def _run_here(self, tasks: Iterator[Task[T]]) -> Iterator[T]:
        for task in tasks:
            self.check_wanted()
            yield task()

    def _reserve(self, has_room: Callable[[], bool], unless: Callable[[], bool]) -> bool:
        with self._changed:
            self._wait_until(lambda: unless() or has_room())
            if unless():
                return False
            self._in_flight += 1
            return True

    def _wait_until(self, ready: Callable[[], bool]) -> None:
        with self._changed:
            self.check_wanted()
            while not ready():
                self._changed.wait(POLL_SECONDS)
                self.check_wanted()

    def _submit(self, task: Task[Any]) -> "Future[RawReply]":
        message = request(task)
        try:
            with self._submitting:
                future = self.backend.submit(message)
        except Exception as error:
            raise failure(error) from error
        self._unfinished.add(future)
        future.add_done_callback(lambda _: self._land(future))
        return future

    def _land(self, future: "Future[RawReply]") -> None:
        with self._changed:
            self._unfinished.discard(future)
            self._in_flight -= 1
            self._changed.notify_all()

    def _result(self, future: "Future[RawReply]") -> Any:
        try:
            raw = future.result()
        except Exception as error:
            raise failure(error) from error
        reply = read_reply(raw)
        self.arithmetics.add(reply.arithmetic)
        if reply.error is not None:
            raise reply.error
        return reply.value


def run_each(tasks: Sequence[Task[T]]) -> list[T]:
    return [task() for task in tasks]
