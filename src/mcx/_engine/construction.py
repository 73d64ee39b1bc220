"""How coordinates become the normals of each step: in order, by the Brownian bridge, or by principal components."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from mcx._core import bridge
from mcx._core.specs import Construction, Floats

# Principal components are taken among this many of the bridge's coordinates, which hold 99% of a path's variance.
# That is exact on as many dates, and keeps the cost of a path linear in its dates.
_MIXED = 24
# How many of the jumps' times and sizes rank among the leading coordinates.
_LEADING_JUMP_DETAILS = 12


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
    even = steps == 1 or np.abs(clock / (clock[-1] or 1) - np.arange(steps + 1) / steps).max() < 1e-12
    if even:
        return _bridged_evenly(steps, factor_shares, pca, keep_first)
    return _bridged(clock, factor_shares, pca, keep_first)


@lru_cache(maxsize=256)
def _bridged_evenly(
    steps: int, factor_shares: tuple[float, ...], pca: bool, keep_first: bool
) -> Construction:
    return _bridged(np.arange(steps + 1.0), factor_shares, pca, keep_first)


def _bridged(clock: Floats, factor_shares: tuple[float, ...], pca: bool, keep_first: bool) -> Construction:
    steps, spans = len(clock) - 1, bridge.bisections(len(clock) - 1)
    # The step that holds each coordinate, coarsest first.
    order = rows = np.concatenate([(0,), spans[:, 1]], dtype=np.int32)
    if len(factor_shares) > 1:
        # A path's k-th component has a variance that falls as (k + 1/2)^-2.
        importance = np.outer(factor_shares, (np.arange(steps) + 0.5) ** -2.0)
        factor, rank = np.divmod(np.argsort(-importance.ravel(), kind="stable"), steps)
        order = (factor * steps + rows[rank]).astype(np.int32)
    construction = Construction(steps, len(factor_shares), order, (), (), *bridge.splits(clock))
    if pca and steps > 1 + keep_first:
        # Principal components diagonalise the overlaps of the shapes that the coordinates add to the path.
        first = int(keep_first)
        vectors = np.linalg.eigh(bridge.overlaps(clock, spans[: _MIXED - 1])[first:, first:])[1][:, ::-1]
        construction.mix_rows = rows[first:_MIXED]
        construction.mix = (vectors * np.where(vectors[0] < 0, -1, 1)).ravel()
    return construction
