"""Both tails of the noncentral chi-square law, each to full relative accuracy.

``scipy.special.chndtr`` gives only the lower tail, and slows or fails at the noncentralities that
a low volatility brings. Here the smaller tail is a Poisson mixture of gamma tails while that is
short, and otherwise an integral through the saddle point: Rice (1980), "Distribution of quadratic
forms in normal random variables".
"""

import math

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln, log1p, xlogy

_NEARLY_NORMAL = 200.0
# The trapezoid rule, in deviations; its error is exp(-2 pi clearance / step).
_STEP = 0.25
_POLE_CLEARANCE = 1.5
_NODES = 1j * _STEP * np.arange(0.5, 56)


def noncentral_tails(*, x: float, freedom: float, noncentrality: float, excess: float) -> tuple[float, float]:
    """P(X < x) and P(X > x). ``excess`` is x - noncentrality, which the caller may know more exactly."""
    if x == 0:
        return 0.0, 1.0
    above_mean = excess - freedom
    # The freedom plus twice the noncentrality of the law tilted to have its mean at x.
    size = math.sqrt(freedom * freedom + 4 * noncentrality * x)
    if size < _NEARLY_NORMAL:
        tail = _mixture(x, freedom, noncentrality, size, upper=above_mean >= 0)
    else:
        tail = _through_saddle(above_mean, freedom, noncentrality, size)
    tail = min(tail, 1.0)
    return (1 - tail, tail) if above_mean >= 0 else (tail, 1 - tail)


def _mixture(x: float, freedom: float, noncentrality: float, size: float, *, upper: bool) -> float:
    peak = (size - freedom) / 4
    counts = np.arange(peak + 9 * math.sqrt(max(peak, 0.0)) + 20)
    weights = np.exp(xlogy(counts, noncentrality / 2) - noncentrality / 2 - gammaln(counts + 1))
    return float(weights @ (gammaincc if upper else gammainc)(freedom / 2 + counts, x / 2))


def _through_saddle(above_mean: float, freedom: float, noncentrality: float, size: float) -> float:
    """|1 / (2 pi i)| times the integral of E[exp(s (X - x))] / s up a vertical line."""
    stretch = 2 * above_mean / (2 * noncentrality + freedom + size)  # 1 / (1 - 2 saddle) - 1
    if not 1e-4 < 1 + stretch < 1e4:
        return 0.0  # Chernoff's bound underflows.
    deviation = (1 + stretch) * math.sqrt(2 * size)
    saddle = stretch / (2 * (1 + stretch))
    s = math.copysign(max(abs(saddle), _POLE_CLEARANCE / deviation), above_mean) + _NODES / deviation
    exponent = 2 * noncentrality * s * s / (1 - 2 * s) - freedom * (log1p(-2 * s) / 2 + s) - s * above_mean
    return abs(float((np.exp(exponent) / s).real.sum())) * _STEP / (math.pi * deviation)
