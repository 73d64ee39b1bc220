"""A derivative as it was measured."""

from typing import NamedTuple


class Reading(NamedTuple):
    value: float
    error: float = 0.0
    # False if it was still changing with the size of the bump when the bump could shrink no more.
    settled: bool = True
    # True if the pass reached its limit with the error still far over its aim.
    rough: bool = False
