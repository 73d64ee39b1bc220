"""Undiscounted European options and digitals on a lognormal or a normal price.

Black (1976), "The pricing of commodity contracts"; Bachelier (1900), "Théorie de la spéculation".
A digital pays only if it ends strictly in the money.
"""

import math
from typing import Literal, TypeAlias

# What a one-date option pays in the money: the difference from the strike, 1, or the asset.
Pays: TypeAlias = Literal["difference", "cash", "asset"]

_FAR_TAIL = -8.0
_SQRT_HALF = math.sqrt(0.5)
_SQRT_TWO_PI = math.sqrt(2 * math.pi)


def normal_cdf(x: float) -> float:
    """The standard normal distribution function."""
    return 0.5 * math.erfc(-x * _SQRT_HALF)


def normal_pdf(x: float) -> float:
    """The standard normal density."""
    return math.exp(-0.5 * x * x) / _SQRT_TWO_PI


def log_ratio(top: float, bottom: float) -> float:
    """log(top / bottom) of positive prices, to full precision however close or far apart they are."""
    if 0.5 < top / bottom < 2:
        return math.log1p((top - bottom) / bottom)
    return math.log(top) - math.log(bottom)


def black(*, sign: int, forward: float, strike: float, deviation: float) -> float:
    """A call or put on a lognormal price."""
    d1, d2 = black_scores(sign, forward, strike, deviation)
    if max(d1, d2) < _FAR_TAIL:
        # The two terms nearly cancel; taking out their common density keeps its rounding out of it.
        return max(0.0, sign * forward * normal_pdf(d1) * (_mills_ratio(-d1) - _mills_ratio(-d2)))
    return max(0.0, sign * (forward * normal_cdf(d1) - strike * normal_cdf(d2)))


def black_cash_digital(*, sign: int, forward: float, strike: float, deviation: float) -> float:
    """The chance that a lognormal price ends in the money."""
    return normal_cdf(black_scores(sign, forward, strike, deviation)[1])


def black_asset_digital(*, sign: int, forward: float, strike: float, deviation: float) -> float:
    """A lognormal price, paid if it ends in the money."""
    return forward * normal_cdf(black_scores(sign, forward, strike, deviation)[0])


BLACK = {
    "difference": black,
    "cash": black_cash_digital,
    "asset": black_asset_digital,
}


def bachelier(*, sign: int, forward: float, strike: float, deviation: float) -> float:
    """A call or put on a normal price."""
    d = _bachelier_score(sign, forward, strike, deviation)
    return max(0.0, sign * (forward - strike) * normal_cdf(d) + deviation * normal_pdf(d))


def bachelier_cash_digital(*, sign: int, forward: float, strike: float, deviation: float) -> float:
    """The chance that a normal price ends in the money."""
    return normal_cdf(_bachelier_score(sign, forward, strike, deviation))


def bachelier_asset_digital(*, sign: int, forward: float, strike: float, deviation: float) -> float:
    """A normal price, paid if it ends in the money."""
    d = _bachelier_score(sign, forward, strike, deviation)
    return forward * normal_cdf(d) + sign * deviation * normal_pdf(d)


def black_scores(sign: int, forward: float, strike: float, deviation: float) -> tuple[float, float]:
    """Black's d1 and d2, times the sign."""
    if deviation == 0 or strike <= 0 or forward <= 0:
        score = _certain_score(sign, forward, strike)
        return score, score
    middle = log_ratio(forward, strike) / deviation
    return sign * (middle + deviation / 2), sign * (middle - deviation / 2)


def _bachelier_score(sign: int, forward: float, strike: float, deviation: float) -> float:
    if deviation == 0:
        return _certain_score(sign, forward, strike)
    return sign * (forward - strike) / deviation


def _certain_score(sign: int, forward: float, strike: float) -> float:
    return math.inf if sign * (forward - strike) > 0 else -math.inf


def _mills_ratio(x: float) -> float:
    """N(-x) / n(x) for x of 8 or more, by Laplace's continued fraction."""
    denominator = x
    for depth in range(16, 0, -1):
        denominator = x + depth / denominator
    return 1 / denominator
