"""Undiscounted European options on two correlated lognormal prices.

Stulz (1982), "Options on the minimum or the maximum of two risky assets"; Margrabe (1978), "The
value of an option to exchange one asset for another".
"""

import math
from collections.abc import Sequence

from scipy.special import owens_t

from mcx._closed_forms.vanilla import black, black_scores, normal_cdf


def exchange(
    *, sign: int, forwards: Sequence[float], deviations: Sequence[float], correlation: float
) -> float:
    """A call or put on the first price, struck at the second."""
    deviation = _ratio_deviation(deviations, correlation)
    return black(sign=sign, forward=forwards[0], strike=forwards[1], deviation=deviation)


def option_on_max(
    *, sign: int, forwards: Sequence[float], strike: float, deviations: Sequence[float], correlation: float
) -> float:
    """A call or put on the higher of the two prices."""
    return _stulz(1, sign, forwards, strike, deviations, correlation)


def option_on_min(
    *, sign: int, forwards: Sequence[float], strike: float, deviations: Sequence[float], correlation: float
) -> float:
    """A call or put on the lower of the two prices."""
    return _stulz(-1, sign, forwards, strike, deviations, correlation)


def _stulz(
    side: int,
    sign: int,
    forwards: Sequence[float],
    strike: float,
    deviations: Sequence[float],
    correlation: float,
) -> float:
    """An option on the maximum (side +1) or the minimum (side -1)."""
    vanillas = [black(sign=sign, forward=forwards[i], strike=strike, deviation=deviations[i]) for i in (0, 1)]
    either_pays = side == sign
    ratio_deviation = _ratio_deviation(deviations, correlation)
    if ratio_deviation == 0 or min(forwards) <= 0:
        return max(vanillas) if either_pays else min(vanillas)
    sine = math.sqrt((1 - correlation) * (1 + correlation))
    assets, exercised = 0.0, []
    for own, other in ((0, 1), (1, 0)):
        d1, d2 = black_scores(sign, forwards[own], strike, deviations[own])
        chosen, _ = black_scores(side, forwards[own], forwards[other], ratio_deviation)
        lead = deviations[own] - deviations[other] + (1 - correlation) * deviations[other]
        assets += forwards[own] * _bivariate_cdf(
            d1, chosen, side * sign * lead / ratio_deviation, sine * deviations[other] / ratio_deviation
        )
        exercised.append(d2)
    both = _bivariate_cdf(exercised[0], exercised[1], correlation, sine)
    chance = sum(map(normal_cdf, exercised)) - both if either_pays else both
    # Owen's formula is accurate absolutely; far out of the money these bounds are the sharper.
    least, most = (max(vanillas), sum(vanillas)) if either_pays else (0.0, min(vanillas))
    return min(max(least, sign * (assets - strike * chance)), most)


def _ratio_deviation(deviations: Sequence[float], correlation: float) -> float:
    first, second = deviations
    return math.sqrt((first - second) ** 2 + 2 * (1 - correlation) * first * second)


def _bivariate_cdf(h: float, k: float, rho: float, sine: float) -> float:
    """P(X < h, Y < k) for standard normals; ``sine`` is sqrt(1 - rho^2), known better by the caller.

    Owen (1956), "Tables for computing bivariate normal probabilities".
    """
    if math.isinf(h) or math.isinf(k):
        return normal_cdf(min(h, k))
    if sine == 0:
        return normal_cdf(min(h, k)) if rho > 0 else max(normal_cdf(min(h, k)) - normal_cdf(-max(h, k)), 0.0)
    if h == k == 0:
        return math.atan2(sine, -rho) / (2 * math.pi)
    low, high = sorted((h, k))
    margins = normal_cdf(low) - normal_cdf(-high) if low < 0 <= high else normal_cdf(low) + normal_cdf(high)
    return margins / 2 - _owen_term(h, k, rho, sine) - _owen_term(k, h, rho, sine)


def _owen_term(h: float, k: float, rho: float, sine: float) -> float:
    """T(h, (k - rho h) / (h sine)), without cancellation as |rho| nears 1."""
    if h == 0:
        return math.copysign(0.25, k)
    unit = math.copysign(1.0, rho)
    slope = (k - unit * h) / h / sine + unit * sine / (1 + abs(rho))
    return float(owens_t(h, slope))
