"""Growing samples of a caller's function on the unit cube, and their estimates."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from mcx._core import LANES
from mcx._core.blocks import cube_points
from mcx._core.specs import Floats
from mcx._engine.estimate import Doubt, Estimate, is_lopsided, replicate_estimates
from mcx._engine.method import QUASI, Method
from mcx._engine.sample import REPLICATES
from mcx._engine.streams import substream

Integrand = Callable[[Floats], ArrayLike]

# Coordinates in one call of the function: enough to hide Python, and few enough for the cache.
_AT_ONCE = 1 << 16
# Of skewness / sqrt(samples), as for a price.
_MOST_SKEW = 0.15
_ROUNDING = 1e-14
# The most that a warp stretches a point's neighbourhood, as a share. Under 1, so that it is one to one.
_WARP = 0.5
# In more dimensions than this, fading adds more variance than it is worth.
_MOST_FADED = 2
# Rounding must not put a point, or its mirror image, on a face of the cube.
_EDGE = 2.0**-53


class Cubature(ABC):
    """`count` samples in each of `replicates`. An antithetic pair is one sample."""

    def __init__(self, f: Integrand, dim: int, method: Method, key: int, replicates: int = 1) -> None:
        self._f, self._dim, self._method, self._key = f, dim, method, key
        self.replicates, self.count = replicates, 0
        self._twins = 2 if "antithetic" in method else 1
        # Sums of the first three powers of (sample - origin) / unit. Both come from the first samples that differ.
        self._origin, self._unit, self._powers = 0.0, 0.0, np.zeros(3)
        self._seen, self._sizes = 0, 0.0

    @property
    def paths(self) -> int:
        return self.replicates * self.count * self._twins

    @property
    def scale(self) -> float:
        """The mean size of the function."""
        return self._sizes / self.paths

    @abstractmethod
    def next_count(self, shortfall: float, most: int) -> int:
        """For an error that is `shortfall` times the tolerance. It is the present count if `most` forbids more."""

    @abstractmethod
    def grow_to(self, count: int) -> None: ...

    @abstractmethod
    def _estimate(self) -> Estimate: ...

    def estimate(self) -> Estimate:
        found, (_, squares, cubes) = self._estimate(), self._moments()
        if self._unit * math.sqrt(squares / self._seen) <= _ROUNDING * self.scale:
            # As if one more point had differed by the size of the function.
            return found._replace(error=(self.scale or 1.0) / self.paths, doubt=Doubt.UNIFORM)
        skewed = abs(cubes) > _MOST_SKEW * squares**1.5
        return found._replace(doubt=Doubt.SKEWED) if skewed else found

    def _moments(self) -> tuple[float, float, float]:
        """The samples' mean, and their centred sums of squares and cubes in units."""
        first, second, third = self._powers.tolist()
        gap = first / self._seen
        return (
            self._origin + self._unit * gap,
            max(second - gap * first, 0.0),
            third - gap * (3 * second - 2 * gap * first),
        )

    def _spans(self, count: int) -> Iterator[tuple[int, int]]:
        length = max(_AT_ONCE // (self._dim * LANES), 1) * LANES
        return ((first, min(length, count - first)) for first in range(self.count, count, length))

    def _sample(self, points: Floats, weights: Floats | float = 1.0) -> float:
        """Takes in the function's values, and returns the weighted sum of their distances from the origin."""
        mirrored = [1 - points] * (self._twins - 1)
        twins = np.array([self._evaluate(twin) for twin in (points, *mirrored)])
        values = twins.mean(axis=0)
        if not self._seen:
            self._origin = float(np.median(values))
        gaps = weights * (values - self._origin)
        self._unit = self._unit or float(np.abs(gaps).max())
        scaled = gaps / (self._unit or 1.0)
        squares = scaled * scaled
        self._powers += scaled.sum(), squares.sum(), (squares * scaled).sum()
        self._seen += len(points)
        self._sizes += float((weights * np.abs(twins)).sum())
        return float(gaps.sum())

    def _evaluate(self, points: Floats) -> Floats:
        returned = np.asarray(self._f(points))
        if returned.shape not in ((len(points),), (len(points), 1)) or returned.dtype.kind not in "biuf":
            raise ValueError(
                f"f returned {returned.dtype} of shape {returned.shape} for points of shape {points.shape}: it must "
                "return one real number for each row"
            )
        values = returned.astype(np.float64).ravel()
        if not np.isfinite(values).all():
            row = np.argmin(np.isfinite(values))
            raise ValueError(f"f is {values[row]} at {points[row]}: it must be finite inside the unit cube")
        return values


class Independent(Cubature):
    def next_count(self, shortfall: float, most: int) -> int:
        # Aiming past the tolerance, rather than creeping up on it, keeps a lucky dip from ending the run.
        growth = min(max(1.1 * shortfall**2, 1.25), 64) if shortfall > 1 else 4
        return min(math.ceil(self.count * growth / LANES) * LANES, most)

    def grow_to(self, count: int) -> None:
        for first, length in self._spans(count):
            self._sample(cube_points(self._key, first, length, self._dim, "pseudo"))
        self.count = count

    def _estimate(self) -> Estimate:
        mean, squares, _ = self._moments()
        return Estimate(
            mean, self._unit * math.sqrt(squares / (self.count * (self.count - 1))), self.count - 1
        )


class Replicated(Cubature):
    """Independent sets of balanced points.

    Such a set has one point in each of many slices of an axis. If the function jumps near the edge of a slice,
    nearly every set has the same number of points on each side, and their spread hides the error. So each set is
    warped by its own u + e u (1 - u), which moves the edges about, and weighted by that map's derivative.

    In few dimensions the outermost cell of an unbounded function carries the error, and skews it. There the map
    goes on through 3 u^2 - 2 u^3, whose weight fades to nothing at the faces of the cube.
    """

    def __init__(self, f: Integrand, dim: int, method: Method, key: int, replicates: int) -> None:
        super().__init__(f, dim, method, key, replicates)
        self._points = next(iter(method & QUASI), "pseudo")
        self._keys = [substream(key, str(replicate)) for replicate in range(replicates)]
        # The weights multiply over the axes, so with more of them each warp is gentler.
        reach = _WARP / dim if method & QUASI else _WARP * (np.arange(dim) == 0)
        self._warps = reach * (2 * cube_points(key, 0, replicates, dim, "pseudo") - 1)
        self._sums, self._weights = np.zeros((2, replicates))

    def next_count(self, shortfall: float, most: int) -> int:
        return 2 * self.count if 2 * self.count <= most else self.count

    def grow_to(self, count: int) -> None:
        for first, length in self._spans(count):
            for replicate, (key, warp) in enumerate(zip(self._keys, self._warps, strict=True)):
                points = cube_points(key, first, length, self._dim, self._points)
                if "stratified" in self._method:
                    strata = first - self.count + np.arange(length)
                    points[:, 0] = (strata + points[:, 0]) / (count - self.count)
                points, weights = self._warped(points, warp)
                self._sums[replicate] += self._sample(points, weights)
                self._weights[replicate] += weights.sum()
        self.count = count

    def _warped(self, points: Floats, warp: Floats) -> tuple[Floats, Floats]:
        bent = points * warp
        points, slopes = points + bent * (1 - points), 1 + warp - 2 * bent
        if self._method & QUASI and self._dim <= _MOST_FADED:
            points, slopes = points * points * (3 - 2 * points), slopes * 6 * points * (1 - points)
        return np.clip(points, _EDGE, 1 - _EDGE), slopes.prod(axis=1)

    def _estimate(self) -> Estimate:
        # Measured from the overall mean, so that the weights' own error counts for nothing.
        mean = self._sums.sum() / self._weights.sum()
        gaps = (self._sums - mean * self._weights) / self._weights.mean()
        value, error, skewness = replicate_estimates(self._origin + mean + gaps)
        doubt = Doubt.SKEWED if is_lopsided(skewness) else None
        return Estimate(float(value), float(error), self.replicates - 1, doubt)


def begin(f: Integrand, dim: int, method: Method, key: int, paths: int, *, round_up: bool) -> Cubature:
    """A sample of the nearest size that the method allows."""
    rounded = math.ceil if round_up else math.floor
    samples = max(rounded(paths / (2 if "antithetic" in method else 1)), 2)
    if method <= {"antithetic"}:
        sample: Cubature = Independent(f, dim, method, key)
        sample.grow_to(samples)
        return sample
    # Sobol points are balanced only in powers of two, so the replicates take up the slack.
    count = 1 << (max(samples // REPLICATES, 1).bit_length() - 1)
    sample = Replicated(f, dim, method, key, rounded(samples / count))
    sample.grow_to(count)
    return sample
