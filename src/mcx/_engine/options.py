"""The settings that hold for a whole run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class RunOptions:
    seed: int = 0
    # None means every core that the process may use.
    threads: int | None = None
    # A `concurrent.futures.Executor`, a Dask `Client`, or the address of a Dask scheduler.
    executor: Any = None
    # Told the share of the work that is done, from 0 to 1, several times a second, on the calling thread.
    on_progress: Callable[[float], None] | None = None


class RunError(RuntimeError):
    """The run as a whole cannot go on: no scheduler at the address, say."""
