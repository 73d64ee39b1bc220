"""How coordinates become the normals of each step: in order, by the Brownian bridge, or by principal components."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcx._core.specs import Construction, Floats, Integers

# Principal components are taken among this many of the bridge's coordinates, which hold 99% of a path's variance.
# That is exact on as many dates, and keeps the cost of a path linear in its dates.
_MIXED = 24
# How many of the jumps' times and sizes rank among the leading coordinates.
_LEADING_JUMP_DETAILS = 12


class _Splits(NamedTuple):
    """Each split cuts the steps from `low` to `high` at `middle`. Parents come before their children."""

    low: Integers
    middle: Integers
    high: Integers
    # The step that holds each coordinate, coarsest first.
    rows: Integers


@lru_cache(maxsize=256)
def _bisect(steps: int) -> _Splits:
    levels, low, high = [], np.array([0]), np.array([steps])
    while len(low):
        low, high = low[high - low > 1], high[high - low > 1]
        middle = (low + high) // 2
        levels.append(np.array([low, middle, high], dtype=np.int32))
        low, high = np.column_stack([low, middle]).ravel(), np.column_stack([middle, high]).ravel()
    splits = np.concatenate(levels, axis=1)
    # Depth first, so that the rows being split stay in the cache.
    low, middle, high = splits[:, np.lexsort((-splits[2], splits[0]))]
    return _Splits(low, middle, high, np.concatenate([(0,), splits[1]]).astype(np.int32))


def in_order(steps: int, factors: int) -> Construction:
    return Construction(
        steps, factors, np.arange(steps * factors, dtype=np.int32).reshape(factors, steps).T.ravel()
    )


def with_jumps(construction: Construction, coordinates: int) -> Construction:
    """The jumps' count and total size come just after the first coordinate; their details take turns with the rest."""
    if not coordinates:
        return construction
    own = construction.order
    rows = len(own) + np.arange(coordinates, dtype=np.int32)
    leading, trailing = np.split(rows, [2 + _LEADING_JUMP_DETAILS])
    places = np.clip(np.arange(len(leading)), 1, len(own))
    return replace(construction, order=np.concatenate([np.insert(own, places, leading), trailing]))


def bridged(
    clock: Floats, factor_shares: tuple[float, ...], *, pca: bool, keep_first: bool = False
) -> Construction:
    """`clock` is the variance of Brownian motion at each node. With `keep_first`, principal components leave the
    first coordinate as the end of the path."""
    steps = len(clock) - 1
    even = np.abs(clock / (clock[-1] or 1) - np.arange(steps + 1) / steps).max() < 1e-12
    if even:
        return _bridged_evenly(steps, factor_shares, pca, keep_first)
    return _bridged(clock, factor_shares, pca, keep_first)


@lru_cache(maxsize=256)
def _bridged_evenly(
    steps: int, factor_shares: tuple[float, ...], pca: bool, keep_first: bool
) -> Construction:
    return _bridged(np.arange(steps + 1.0), factor_shares, pca, keep_first)


def _bridged(clock: Floats, factor_shares: tuple[float, ...], pca: bool, keep_first: bool) -> Construction:
    steps, splits = len(clock) - 1, _bisect(len(clock) - 1)
    spans = clock[splits.high] - clock[splits.low]
    share = np.divide(
        clock[splits.middle] - clock[splits.low], spans, out=np.ones(steps - 1), where=spans > 0
    )
    weights = np.sqrt(np.column_stack([share, 1 - share]))
    # A path's k-th component has a variance that falls as (k + 1/2)^-2.
    importance = np.outer(factor_shares, (np.arange(steps) + 0.5) ** -2.0)
    factor, rank = np.divmod(np.argsort(-importance.ravel(), kind="stable"), steps)
    order = (factor * steps + splits.rows[rank]).astype(np.int32)
    split_rows = np.column_stack([splits.low, splits.middle]).ravel()
    construction = Construction(steps, len(factor_shares), order, (), (), split_rows, weights.ravel())
    if pca and steps > 1 + keep_first:
        construction.mix_rows = splits.rows[int(keep_first) : _MIXED]
        construction.mix = _principal_rotation(clock, splits, construction.mix_rows).ravel()
    return construction


def _principal_rotation(clock: Floats, splits: _Splits, rows: Integers) -> Floats:
    """Each bridge coordinate adds a tent to the path; the rotation diagonalises the tents' overlaps."""
    shapes = []
    for row in rows:
        if row == 0:
            shapes.append(clock / np.sqrt(clock[-1]))
            continue
        split = np.argmax(splits.middle == row)
        low, middle, high = clock[[splits.low[split], row, splits.high[split]]]
        height = np.sqrt((middle - low) * (high - middle) / (high - low))
        shapes.append(np.interp(clock, [low, middle, high], [0, height, 0]))
    tents = np.array(shapes)
    vectors = np.linalg.eigh(np.einsum("in,jn->ij", tents, tents))[1][:, ::-1]
    return np.asarray(vectors * np.where(vectors[0] < 0, -1, 1))
