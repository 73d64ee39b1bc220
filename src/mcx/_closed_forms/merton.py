"""Undiscounted European options under lognormal jumps, as a Poisson mixture of Black's formula.

Merton (1976), "Option pricing when underlying stock returns are discontinuous". ``deviation`` is
that of the diffusion alone; ``jump_mean`` and ``jump_vol`` describe the logarithm of one jump.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from mcx._closed_forms.vanilla import BLACK, Pays, log_ratio

_MOST_JUMPS = 1e8


def merton(
    *,
    sign: int,
    forward: float,
    strike: float,
    deviation: float,
    expected_jumps: float,
    jump_mean: float,
    jump_vol: float,
    pays: Pays = "difference",
) -> float | None:
    """A call or put, or a digital of either side."""
    if strike <= 0 or forward <= 0:
        return BLACK[pays](sign=sign, forward=forward, strike=strike, deviation=0.0)
    log_growth = jump_mean + jump_vol * jump_vol / 2 if expected_jumps else 0.0
    if max(expected_jumps, 1.0) > _MOST_JUMPS * math.exp(-max(log_growth, 0.0)):
        return None
    compensated = log_ratio(forward, strike) - expected_jumps * math.expm1(log_growth)

    def chance(tilt: int) -> float:
        """Of ending in the money, with cash (tilt 0) or the asset (tilt 1) as the numeraire."""
        jumps, weights = _poisson(expected_jumps * math.exp(tilt * log_growth))
        variance = deviation * deviation + jumps * (jump_vol * jump_vol)
        lead = sign * (compensated + jumps * log_growth + (tilt - 0.5) * variance)
        certain = np.where(lead > 0, np.inf, -np.inf)
        scores = np.divide(lead, np.sqrt(variance), out=certain, where=variance > 0)
        return min(float(weights @ ndtr(scores)), 1.0)

    if pays == "difference":
        return max(0.0, sign * (forward * chance(1) - strike * chance(0)))
    return chance(0) if pays == "cash" else forward * chance(1)


def _poisson(mean: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The counts that hold all but 1e-30 of a Poisson law, and their chances."""
    if mean == 0:
        return np.zeros(1), np.ones(1)
    reach = 12 * math.sqrt(mean) + 40
    counts = np.arange(max(int(mean - reach), 0), int(mean + reach), dtype=np.float64)
    # Ratios of neighbours keep the digits that log-factorials lose when the mean is large.
    weights = np.ones_like(counts)
    weights[1:] = np.cumprod(mean / counts[1:])
    return counts, weights / weights.sum()
