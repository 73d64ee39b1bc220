"""The joint normal law of a state that steps as x' = growth x + drift + deviation z."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats, Integers


class Normal(NamedTuple):
    """A weighted sum of the state."""

    mean: float
    # Its loading on each simulated normal, shaped (steps, factors).
    exposure: Floats
    # The standard deviation that conditioning keeps out of the path.
    held: float

    @property
    def deviation(self) -> float:
        return math.sqrt(np.vdot(self.exposure, self.exposure) + self.held * self.held)


@dataclass
class GaussianLaw:
    start: Floats
    # Each shaped (steps, assets). `deviation` is as simulated, and `held` is the rest.
    growth: Floats
    drift: Floats
    deviation: Floats
    held: Floats
    # For several assets: the matrices that correlate the simulated normals, those for the held ones, and the
    # pair that each step uses.
    loadings: Floats | None = None
    held_loadings: Floats | None = None
    matrix_of_step: Integers | None = None
    # Where the first coordinate is held: its share in each step's normal, and how much of it is simulated.
    direction: Floats | None = None
    direction_kept: float = 1.0

    def of_sum(self, cells: Integers | list[int], weights: Floats | list[float]) -> Normal:
        steps, assets = self.drift.shape
        reach = self._reach(np.bincount(cells, weights, (steps + 1) * assets).reshape(steps + 1, assets))
        mean = float(np.vdot(reach[0], self.start) + np.vdot(reach[1:], self.drift))
        exposure = self._correlate(reach[1:] * self.deviation, self.loadings)
        held = self._correlate(reach[1:] * self.held, self.held_loadings)
        if self.direction is None:
            return Normal(mean, exposure, math.sqrt(np.vdot(held, held)))
        along = float(np.vdot(exposure, self.direction))
        exposure = exposure - (1 - self.direction_kept) * along * self.direction[:, None]
        return Normal(mean, exposure, abs(along) * (1 - self.direction_kept**2) ** 0.5)

    def means(self) -> Floats:
        """Of the state at each node. Only for a growth of 1."""
        return np.concatenate([self.start[None], self.drift]).cumsum(axis=0)

    def covariances_with(self, other: Normal) -> Floats:
        """Of the state at each node, through the simulated normals. Only for a growth of 1."""
        transposed = None if self.loadings is None else self.loadings.transpose(0, 2, 1)
        covariances = np.zeros((len(self.drift) + 1, len(self.start)))
        (self.deviation * self._correlate(other.exposure, transposed)).cumsum(axis=0, out=covariances[1:])
        return covariances

    def _reach(self, weights: NDArray[Any]) -> Floats:
        """The sum's change for a unit change in the state at each node."""
        if (self.growth == 1).all():
            return weights[::-1].cumsum(axis=0, dtype=np.float64)[::-1]
        reach = weights.astype(np.float64)
        for step in reversed(range(len(self.growth))):
            reach[step] += reach[step + 1] * self.growth[step]
        return reach

    def _correlate(self, by_asset: Floats, matrices: Floats | None) -> Floats:
        if matrices is None:
            return by_asset
        if len(matrices) == 1:
            return np.asarray(by_asset @ matrices[0])
        by_factor = np.empty_like(by_asset)
        for index, matrix in enumerate(matrices):
            steps = self.matrix_of_step == index
            by_factor[steps] = by_asset[steps] @ matrix
        return by_factor

    def held_loadings_by_node(self) -> Floats:
        """The held part of the first coordinate's loading on the state at each node."""
        assert self.direction is not None
        loadings = np.concatenate([(0.0,), self.deviation[:, 0] * self.direction])
        if (self.growth == 1).all():
            loadings = np.cumsum(loadings)
        else:
            for step, growth in enumerate(self.growth[:, 0]):
                loadings[step + 1] += growth * loadings[step]
        return np.asarray(loadings * np.sqrt(1 - self.direction_kept**2))
