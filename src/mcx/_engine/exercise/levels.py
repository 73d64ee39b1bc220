"""The dates on which rules are fitted, and the extrapolation from them to denser dates.

Exercise on dates dt apart loses about a constant times dt against continuous exercise. So the prices of two
rules, one on every other date of the other, point to the price on any denser dates; a third shows the error.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._models.grid import Grid
from mcx._products.exercise import EarlyExercise

# A Bermudan with more dates is extrapolated from some of them. A year of daily dates is not.
_MOST_DATES = 260


class Level(NamedTuple):
    times: Floats
    exercisable: NDArray[np.bool_]


class Levels(NamedTuple):
    # The finest first. There is one if it holds all the contract's dates, and otherwise three.
    levels: list[Level]
    # The price is that of the finest level, plus this multiple of its lead over the next.
    extrapolation: float = 0.0


def exercise_levels(product: EarlyExercise, dates: int) -> Levels:
    """`dates` is about how many the finest level has, unless the contract has few enough of its own."""
    if product.rights.continuous:
        spans = Grid.through(product.expiry, product.dividend_times)
        pieces = np.maximum(np.rint(spans.spans * (dates / 4 / product.expiry)), 2).astype(np.int32)
        rights = [_crowded(spans.times, pieces * split) for split in (4, 2, 1)]
        return Levels([_level(product, np.append(times, product.around_dividends)) for times in rights], 1.0)
    times = Grid.through(product.expiry, product.rights.times).times[1:]
    if len(times) <= max(_MOST_DATES, 2 * dates):
        return Levels([_level(product, times)])
    stride = len(times) // dates
    # The dates on either side of a dividend matter more than any others.
    after = np.searchsorted(times, product.dividend_times - 1e-8 * product.expiry)
    kept = times[np.concatenate([after, after[after > 0] - 1, (0,)])]
    return Levels(
        [_level(product, np.append(times[:: -stride * n], kept)) for n in (1, 2, 4)], 1 - 1 / stride
    )


def _crowded(ends: Floats, pieces: NDArray[np.int32]) -> Floats:
    """Each span cut into pieces that shorten toward its ends, where the boundary moves fastest or is near."""
    parts = []
    for start, end, count in zip(ends[:-1], ends[1:], pieces, strict=True):
        shares = np.arange(1, count + 1) / count
        parts.append(start + (end - start) * (shares - 0.9 * np.sin(2 * np.pi * shares) / (2 * np.pi)))
    return np.concatenate(parts)


def _level(product: EarlyExercise, rights: Floats) -> Level:
    grid = Grid.through(product.expiry, rights, product.around_dividends)
    exercisable = np.zeros(grid.steps + 1, bool)
    exercisable[grid.nodes(rights)] = True
    return Level(grid.times, exercisable)
