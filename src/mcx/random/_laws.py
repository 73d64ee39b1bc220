"""From uniforms to other laws."""

import math
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcx._arguments import finite_array, number, one_of, positive
from mcx._core.specs import Floats
from mcx.random._generator import Seed, Size, default_rng, shape_of

_PROPOSALS_AT_ONCE = 1 << 20
_LEAST_ACCEPTANCE = 1e-5
_ROUNDING = 1e-9


class Law(Protocol):
    """A continuous distribution of `scipy.stats`, such as ``norm(0, 2)``."""

    def pdf(self, x: Any, /) -> Any: ...
    def cdf(self, x: Any, /) -> Any: ...
    def sf(self, x: Any, /) -> Any: ...
    def ppf(self, q: Any, /) -> Any: ...
    def isf(self, q: Any, /) -> Any: ...


def inversion(
    law: Law | Callable[[Floats], ArrayLike],
    size: Size,
    *,
    lower: float = -math.inf,
    upper: float = math.inf,
    seed: Seed = 0,
) -> Floats:
    """Draws from a law's quantile function of uniforms, truncated to an interval if one is given.

    Parameters
    ----------
    law
        A distribution of `scipy.stats`, such as ``expon(scale=2)``, or a quantile function of an array.
    size
        The shape.
    lower, upper
        The ends of the interval. Truncation needs a distribution, and wastes no draws however far out it is.
    seed
        See `mcx.random`.
    """
    drawn = default_rng(seed).random(shape_of(size))
    if not hasattr(law, "ppf"):
        if (lower, upper) != (-math.inf, math.inf):
            raise ValueError(
                "lower and upper need a distribution of scipy.stats, not a bare quantile function"
            )
        return np.asarray(law(drawn), dtype=np.float64)
    distribution: Any = law
    # Far to the right the distribution function rounds to 1, but its complement keeps its digits.
    from_right = distribution.cdf(lower) > 0.5
    forward, back = (
        (distribution.sf, distribution.isf) if from_right else (distribution.cdf, distribution.ppf)
    )
    start, end = forward(lower), forward(upper)
    if not (lower < upper and abs(end - start) > 0):
        raise ValueError(
            f"the law has no probability from lower {lower:g} to upper {upper:g}: widen the interval"
        )
    return np.asarray(np.clip(back(start + (end - start) * drawn), lower, upper), dtype=np.float64)


def jump_times(intensity: float, expiry: float, *, seed: Seed = 0) -> Floats:
    """The times of one Poisson process's jumps before `expiry`. Their gaps are exponential, by inversion.

    Parameters
    ----------
    intensity
        The mean number of jumps a year.
    expiry
        In years.
    seed
        See `mcx.random`.
    """
    rng, expected = default_rng(seed), number("intensity", intensity, 0) * number("expiry", expiry, 0)
    # On a clock that counts expected jumps.
    arrivals = np.zeros(1)
    while arrivals[-1] < expected:
        gaps = rng.standard_exponential(math.ceil(expected - arrivals[-1]) + 8, method="inv")
        arrivals = np.append(arrivals, arrivals[-1] + gaps.cumsum())
    return arrivals[arrivals < expected][1:] / (intensity or 1.0)


def discrete(weights: ArrayLike, size: Size, *, method: str = "alias", seed: Seed = 0) -> NDArray[np.int64]:
    """Draws of the outcomes 0, 1, 2 ... in proportion to their weights.

    Parameters
    ----------
    weights
        The outcomes' probabilities, or any multiple of them.
    size
        The shape.
    method : {"alias", "table"}
        Walker's alias method, or a search of the table of cumulative probabilities.
    seed
        See `mcx.random`.
    """
    rng, shape, masses = default_rng(seed), shape_of(size), finite_array("weights", weights)
    if masses.ndim != 1 or not masses.any() or masses.min() < 0:
        raise ValueError("weights must be a list of numbers that are 0 or more, and not all 0")
    if one_of("method", method, ("alias", "table")) == "table":
        return np.asarray(rng.choice(len(masses), shape, p=masses / masses.sum()), dtype=np.int64)
    from scipy.stats.sampling import DiscreteAliasUrn

    return np.asarray(DiscreteAliasUrn(masses, random_state=rng).rvs(shape), dtype=np.int64)


def rejection(
    density: Callable[[Floats], ArrayLike], size: Size, *, proposal: Law, bound: float, seed: Seed = 0
) -> Floats:
    """Draws from a density, by accepting some of the draws from another.

    Parameters
    ----------
    density
        A function of an array. It need not integrate to 1.
    size
        The shape.
    proposal
        A continuous distribution of `scipy.stats`.
    bound
        A number such that ``density(x) <= bound * proposal.pdf(x)`` everywhere. The smaller, the fewer are wasted.
    seed
        See `mcx.random`.

    Raises
    ------
    ValueError
        If a draw shows that the bound is too small, or fewer than one in 100,000 is accepted.
    """
    rng, shape, bound = default_rng(seed), shape_of(size), positive("bound", bound)
    kept, found, tried = [np.empty(0)], 0, 0
    while (wanted := math.prod(shape) - found) > 0:
        if (found + 10) < _LEAST_ACCEPTANCE * tried:
            raise ValueError(
                f"only {found} of {tried:,} proposals were accepted: lower bound, or move proposal nearer the density"
            )
        count = min(math.ceil(1.1 * wanted * (tried + 1) / (found + 1)) + 64, _PROPOSALS_AT_ONCE)
        points = inversion(proposal, count, seed=rng)
        ratios = finite_array("density", density(points)) / proposal.pdf(points)
        if ratios.min() < 0:
            raise ValueError(f"density is negative at {points[ratios.argmin()]:g}: it must be 0 or more")
        if ratios.max() > bound * (1 + _ROUNDING):
            raise ValueError(
                f"bound is {bound:g}, but at {points[ratios.argmax()]:g} the density is {ratios.max():g} times the "
                "proposal's: raise bound, or use a proposal with heavier tails"
            )
        kept.append(points[bound * rng.random(count) < ratios])
        found, tried = found + len(kept[-1]), tried + count
    return np.concatenate(kept)[: math.prod(shape)].reshape(shape)
