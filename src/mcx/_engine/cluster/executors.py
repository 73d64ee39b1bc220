"""The kinds of executor, behind one face."""

import pickle
import sys
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from mcx._engine.cluster.messages import RawReply

# For an executor that does not say how many workers it has.
_ASSUMED_SLOTS = 128


class Backend:
    """Any `concurrent.futures.Executor`."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        # How many tasks can run at once.
        self.slots = _count_slots(executor)

    def submit(self, request: bytes) -> "Future[RawReply]":
        future: Future[RawReply] = self._executor.submit(pickle.loads, request)
        return future

    def cancel(self, future: "Future[RawReply]") -> None:
        # ipyparallel's futures take a cancellation that the engines never hear of, and then trip over the result.
        if not hasattr(future, "abort"):
            future.cancel()

    def greet(self, request: bytes) -> list[RawReply]:
        """The replies of as many workers as can be asked by name; here, of any one."""
        return [self.submit(request).result()]

    def watch(self) -> None:
        """Called several times a second during a run. Raises RunError if the run can never finish."""


def _count_slots(executor: Any) -> int:
    """The interface has no way to ask, but the standard pools and ipyparallel each have their own."""
    if hasattr(executor, "view"):
        return max(len(executor.view), 1)
    return getattr(executor, "_max_workers", None) or _ASSUMED_SLOTS


@contextmanager
def open_backend(executor: Any) -> Iterator[Backend]:
    """A connection made here is closed here. The caller's own executor is left running."""
    distributed = sys.modules.get("distributed")
    if isinstance(executor, str):
        from mcx._engine.cluster.dask import DaskBackend, connect

        with connect(executor) as client:
            yield DaskBackend(client)
    elif distributed is not None and isinstance(executor, distributed.Client):
        from mcx._engine.cluster.dask import DaskBackend

        yield DaskBackend(executor)
    else:
        yield Backend(executor)
