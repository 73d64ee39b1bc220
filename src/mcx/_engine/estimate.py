"""From moments to an estimate, its standard error, and whether that error can be trusted."""

import math
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine.sample import Sample

# The order of the moments, as in csrc/job.h.
COUNT, PROBE_MEAN, PROBE_SQUARES, PROBE_CUBES, PROBE_FOURTHS, MEANS = range(6)

# Of skewness / sqrt(samples). An interval's coverage falls short by about a quarter of its square.
_MOST_SKEW = 0.15
# Of the replicates' own skewness. Beyond it, one of 32 holds three quarters of their variance.
_MOST_REPLICATE_SKEW = 3.5
_LEAST_FREEDOM_IN_STRATA = 10
# No mean is known more closely than rounding allows, and only an exact one has no error at all.
_ROUNDING, _TINY = 1e-14, 1e-300


class Doubt(Enum):
    """Why an interval cannot be trusted."""

    UNPAID = "no path paid"
    UNIFORM = "every sample gave the same value"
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


def replicate_estimates(means: Floats, fitted: int = 0) -> tuple[Floats, Floats, Floats]:
    """The mean, its error and the skewness, over the last axis. `fitted` coefficients were taken from them.

    The error errs on the high side by about as much as stopping on it, and the replicates' skew, would otherwise
    take from the interval's coverage.
    """
    count = means.shape[-1]
    value = means.sum(axis=-1) / count
    gaps = means - value[..., None]
    # Scaled, because the square of a price far out of the money can underflow.
    size = np.abs(gaps).max(axis=-1) + _TINY
    gaps = gaps / size[..., None]
    variance = (gaps * gaps).sum(axis=-1) / count
    deviation = np.sqrt(variance)
    skewness = (gaps * gaps * gaps).sum(axis=-1) / count / (variance * deviation + _TINY)
    error = (
        size * deviation / math.sqrt(count - 1 - fitted) * (1.08 + 0.06 * np.minimum(skewness * skewness, 4))
    )
    return value, np.maximum(error, np.maximum(_ROUNDING * np.abs(value), _TINY)), skewness


def is_lopsided(skewness: Floats) -> NDArray[np.bool_]:
    return np.abs(skewness) > _MOST_REPLICATE_SKEW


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
    error = max(math.sqrt(variance * (1 / count + leverage)), _ROUNDING * abs(value), _TINY)
    return Estimate(value, error, freedom, doubt, tuple(coefficients.tolist()), skew * math.sqrt(count))


def _from_replicates(sample: Sample, expected: Expectations) -> Estimate:
    moments, (replicates, count) = sample.moments, sample.size
    means = np.ascontiguousarray(moments[:, MEANS])
    value, error, replicate_skew = replicate_estimates(means)
    if expected.aimed and not sample.simulation.control_means:
        doubt = Doubt.SKEWED if is_lopsided(replicate_skew) and abs(value) > 1e-280 else None
        return Estimate(float(value), float(error), replicates - 1, doubt)
    # The paths' skew, with the replicates pooled.
    gaps = means - value
    squares = float(moments[:, PROBE_SQUARES].sum() + count * gaps @ gaps)
    cubes = float(
        moments[:, PROBE_CUBES].sum() + gaps @ (3 * moments[:, PROBE_SQUARES] + count * gaps * gaps)
    )
    skew = _skew_ratio(squares, cubes)
    found = _judge(means, 0, expected, count)
    if sample.simulation.control_means:
        controlled = _with_controls(sample, expected)
        # Taking whichever error is smaller would favour the one that is understated.
        if (
            not expected.optional_controls
            or controlled.doubt is None
            or (found.doubt and controlled.doubt is Doubt.SKEWED)
        ):
            found = controlled
    if not squares:
        found = found._replace(doubt=Doubt.UNIFORM if value else Doubt.UNPAID)
    elif abs(skew) > _MOST_SKEW:
        found = found._replace(doubt=found.doubt or Doubt.SKEWED)
    return found._replace(skewness=skew * math.sqrt(replicates * count))


def _with_controls(sample: Sample, expected: Expectations) -> Estimate:
    """The coefficients that are best for single paths are not best for balanced sets, so fit the replicates."""
    control_means = sample.simulation.control_means
    means = sample.moments[:, MEANS : MEANS + 1 + len(control_means)]
    overall = means.sum(axis=0) / len(means)
    centred = means - overall
    coefficients, fitted, leverage = _regress(
        centred.T @ centred, overall[1:] - control_means, expected.coefficient
    )
    found = _judge(
        means[:, 0] - (means[:, 1:] - control_means) @ coefficients, fitted, expected, sample.size.count
    )
    doubt = Doubt.UNIFORM if found.error < 1e-7 * np.abs(centred[:, 0]).max() else found.doubt
    error = found.error * math.sqrt(1 + len(means) * leverage)
    return Estimate(found.value, error, found.freedom, doubt, tuple(coefficients.tolist()))


def _judge(means: Floats, fitted: int, expected: Expectations, count: int) -> Estimate:
    value, error, skewness = replicate_estimates(means, fitted)
    doubt = Doubt.SKEWED if is_lopsided(skewness) else None
    if error <= 2 * _ROUNDING * abs(value):
        doubt = Doubt.UNIFORM
    # As if, in one replicate, one point had fallen on the other side of the jump.
    floor = expected.jump / (count * len(means))
    return Estimate(float(value), max(float(error), floor), len(means) - 1 - fitted, doubt)
