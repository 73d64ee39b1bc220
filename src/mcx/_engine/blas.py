"""Holds NumPy's linear algebra to one thread while rows are priced.

Its own threads would spin on the cores that ours need, and its sums depend on how many of them there are, which
differs between a desktop and a cluster's worker.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import LibController, ThreadpoolController  # type: ignore[import-untyped]


class _SharedLimit:
    """The limit is the whole process's, so of runs that overlap, the first sets it and the last lifts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs = 0
        self._threads: list[int] = []

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._runs:
                self._threads = [library.get_num_threads() for library in _libraries()]
                _set_threads([1] * len(self._threads))
            self._runs += 1
        try:
            yield
        finally:
            with self._lock:
                self._runs -= 1
                if not self._runs:
                    _set_threads(self._threads)


def _set_threads(counts: list[int]) -> None:
    for library, count in zip(_libraries(), counts, strict=True):
        library.set_num_threads(count)


@cache
def _libraries() -> list[LibController]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


one_blas_thread = _SharedLimit()
