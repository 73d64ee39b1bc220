"""From moments to an estimate, its standard error, and whether that error can be trusted."""

import math
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core import replicates
from mcx._core.replicates import ROUNDING, TINY
from mcx._core.specs import Floats
from mcx._engine.sample import Sample

# The order of the moments, as in csrc/job.h.
COUNT, PROBE_MEAN, PROBE_SQUARES, PROBE_CUBES, PROBE_FOURTHS, MEANS = range(6)

# Of skewness / sqrt(samples). An interval's coverage falls short by about a quarter of its square.
_MOST_SKEW = 0.15
# Of the replicates' own skewness. Beyond it, one of 32 holds three quarters of their variance.
MOST_REPLICATE_SKEW = 3.5
_LEAST_FREEDOM_IN_STRATA, _FEWEST_SAMPLES = 10, 16
# A payoff this skewed comes from rare paths.
_RARE = 6.0


class Doubt(Enum):
    """Why an interval cannot be trusted."""

    UNPAID = "no path paid"
    UNIFORM = "every sample gave the same value"
    FEW = "there are too few samples to measure their spread"
    SKEWED = "the payoff is too skewed for a normal interval"


class Estimate(NamedTuple):
    value: float
    error: float
    # The degrees of freedom of `error`.
    freedom: float
    doubt: Doubt | None = None
    # The multiples of the controls that were subtracted; none if they were dropped.
    coefficients: tuple[float, ...] = ()
    # Of one sample's payoff.
    skewness: float = 0.0

    @property
    def may_miss_rare_paths(self) -> bool:
        return self.doubt is not None or abs(self.skewness) > _RARE


class Fit(NamedTuple):
    """Of an output's means over the replicates, with any controls."""

    value: float
    error: float
    # Of the replicates.
    skewness: float
    freedom: int
    coefficients: tuple[float, ...]
    # The farthest that a replicate lies from their mean, before the controls.
    spread: float


class Expectations(NamedTuple):
    """What is known of a payoff before it is sampled."""

    # Its size, and that of any jump that the points may have missed.
    scale: float
    jump: float = 0.0
    # A fixed multiple for every control, in place of the best.
    coefficient: float | None = None
    # Whether controls that do not help may be dropped.
    optional_controls: bool = False
    # Whether a control equals the payoff on every path.
    matched: bool = False
    # Whether the points are known to lie where the payoff's weight is, so that none of it can have been missed.
    aimed: bool = False
    # What its rounding is relative to, if that is more than its mean.
    gross: float = 0.0


def replicate_estimates(means: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, its error and the skewness, over the last axis."""
    return replicates.summarise(means)


def is_lopsided(skewness: Floats) -> NDArray[np.bool_]:
    return np.abs(skewness) > MOST_REPLICATE_SKEW


def estimate(sample: Sample, expected: Expectations) -> Estimate:
    """Of the first output, with its controls."""
    found = (_from_replicates if sample.simulation.sampler.quasi else _from_samples)(sample, expected)
    if expected.matched and found.coefficients and expected.coefficient in (None, 1.0):
        means = sample.moments[0, MEANS:]
        return Estimate(
            float(means[0] - means[1] + sample.simulation.control_means[0]), 0.0, found.freedom, None, (1.0,)
        )
    if found.doubt in (Doubt.UNPAID, Doubt.UNIFORM):
        # As if one more path had differed by the size of the trade.
        return found._replace(error=max(found.error, expected.scale / sample.paths))
    if sample.size.replicates * sample.size.count < _FEWEST_SAMPLES:
        return found._replace(doubt=Doubt.FEW)
    return found


def _regress(cross: Floats, gaps: Floats, fixed: float | None) -> tuple[Floats, int, float]:
    """The controls' coefficients, how many were fitted, and the variance that fitting adds, for a unit residual."""
    if fixed is not None or len(cross) == 1:
        return np.full(len(cross) - 1, fixed or 0.0), 0, 0.0
    sizes = np.sqrt(cross.diagonal()[1:])
    inverse_sizes = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 1e-150)
    values, vectors = np.linalg.eigh(cross[1:, 1:] * inverse_sizes * inverse_sizes[:, None])
    kept = values > 1e-11
    root = vectors[:, kept] / np.sqrt(values[kept]) * inverse_sizes[:, None]
    return root @ (cross[0, 1:] @ root), int(kept.sum()), float(np.square(gaps @ root).sum())


def _skew_ratio(squares: float, cubes: float) -> float:
    """Skewness over the square root of the count."""
    return cubes / squares / math.sqrt(squares) if squares > 1e-200 else 0.0


def _from_samples(sample: Sample, expected: Expectations) -> Estimate:
    moments, count, sampler = sample.moments[0], sample.size.count, sample.simulation.sampler
    outputs = 1 + len(sample.simulation.control_means)
    means, cross = moments[MEANS : MEANS + outputs], moments[MEANS + 2 * outputs :].reshape(outputs, outputs)
    gaps = means[1:] - sample.simulation.control_means
    coefficients, fitted, leverage = _regress(cross, gaps, expected.coefficient)
    residual = np.append(1.0, -coefficients)
    value, squares = float(means[0] - coefficients @ gaps), max(float(residual @ cross @ residual), 0.0)
    skew = _skew_ratio(moments[PROBE_SQUARES], moments[PROBE_CUBES])
    doubt = Doubt.SKEWED if abs(skew) > _MOST_SKEW else None
    freedom: float = count - 1 - fitted
    variance = squares / freedom
    if sampler.strata:
        # The pairs' differences are symmetric, so their skew says nothing; a few strata may carry all of them.
        variance = squares / (count - 2 * fitted)
        freedom = min(1.5 * moments[PROBE_SQUARES] ** 2 / (moments[PROBE_FOURTHS] or 1.0), count / 2 - fitted)
        at_jump = squares < 10 * expected.jump**2
        doubt = Doubt.SKEWED if freedom < _LEAST_FREEDOM_IN_STRATA and not at_jump else None
        variance, freedom = variance + expected.jump**2 / count, max(freedom, 3)
    if squares <= 1e-13 * cross[0, 0] and not (expected.aimed and abs(value) < 1e-100):
        doubt = Doubt.UNIFORM if means[0] else Doubt.UNPAID
    error = max(math.sqrt(variance * (1 / count + leverage)), ROUNDING * abs(value), TINY)
    return Estimate(value, error, freedom, doubt, tuple(coefficients.tolist()), skew * math.sqrt(count))


def _from_replicates(sample: Sample, expected: Expectations) -> Estimate:
    control_means, fit = sample.simulation.control_means, Fit(*replicates.fit(sample.moments, 0))
    if expected.aimed and not control_means:
        rounding = ROUNDING * max(abs(fit.value), expected.gross)
        lopsided = (
            abs(fit.skewness) > MOST_REPLICATE_SKEW and abs(fit.value) > 1e-280 and fit.error > 2 * rounding
        )
        return Estimate(fit.value, max(fit.error, rounding), fit.freedom, Doubt.SKEWED if lopsided else None)
    samples = sample.size.replicates * sample.size.count
    # As if, in one replicate, one point had fallen on the other side of the jump.
    found = _judged(fit, least_error := expected.jump / samples)
    if control_means:
        # The coefficients that are best for single paths are not best for balanced sets, so fit the replicates.
        controlled = _judged(
            Fit(*replicates.fit(sample.moments, 0, control_means, fixed=expected.coefficient)), least_error
        )
        # Taking whichever error is smaller would favour the one that is understated.
        if (
            not expected.optional_controls
            or controlled.doubt is None
            or (found.doubt and controlled.doubt is Doubt.SKEWED)
        ):
            found = controlled
    squares, cubes = replicates.path_moments(sample.moments)
    skew, doubt = _skew_ratio(squares, cubes), found.doubt
    if not squares:
        doubt = Doubt.UNIFORM if fit.value else Doubt.UNPAID
    elif abs(skew) > _MOST_SKEW:
        doubt = doubt or Doubt.SKEWED
    return found._replace(doubt=doubt, skewness=skew * math.sqrt(samples))


def _judged(fit: Fit, least_error: float) -> Estimate:
    error, doubt = (
        max(fit.error, least_error),
        Doubt.SKEWED if abs(fit.skewness) > MOST_REPLICATE_SKEW else None,
    )
    if fit.error <= 2 * ROUNDING * abs(fit.value) or error < 1e-7 * fit.spread:
        doubt = Doubt.UNIFORM
    return Estimate(fit.value, error, fit.freedom, doubt, fit.coefficients)
