"""Continuously watched barriers on a normal price with no drift: the rate equals the yield.

By the reflection principle; see ``corridor``. Expiry and vol are positive and the spot is between
the barriers.
"""

import math

from mcx._closed_forms.corridor import LEAST_DEVIATION, Corridor
from mcx._closed_forms.vanilla import normal_cdf, normal_pdf


def knock_out(
    *,
    sign: int,
    strike: float,
    spot: float,
    expiry: float,
    rate: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """A call or put that dies at a barrier, with no rebate."""
    corridor, deviation = _corridor(spot, expiry, vol, lower, upper, sign)
    value = _untouched_call(corridor, sign * (strike - spot) / deviation)
    return math.exp(-rate * expiry) * deviation * max(0.0, value)


def knock_in(
    *,
    sign: int,
    strike: float,
    spot: float,
    expiry: float,
    rate: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """A call or put that comes alive at a barrier, with no rebate."""
    corridor, deviation = _corridor(spot, expiry, vol, lower, upper, sign)
    value = _touched_call(corridor, sign * (strike - spot) / deviation)
    return math.exp(-rate * expiry) * deviation * max(0.0, value)


def no_touch_probability(
    *,
    spot: float,
    expiry: float,
    rate: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """The chance of touching no barrier by expiry, whatever the rate."""
    return _corridor(spot, expiry, vol, lower, upper)[0].untouched()


def touch_probability(
    *,
    spot: float,
    expiry: float,
    rate: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """The chance of touching a barrier by expiry, whatever the rate."""
    return _corridor(spot, expiry, vol, lower, upper)[0].touched()


def paid_at_hit(
    *,
    spot: float,
    expiry: float,
    rate: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float | None:
    """Today's value of 1 paid when a barrier is first touched."""
    return _corridor(spot, expiry, vol, lower, upper)[0].paid_at_hit(rate * expiry)


def _corridor(
    spot: float, expiry: float, vol: float, lower: float | None, upper: float | None, sign: int = 1
) -> tuple[Corridor, float]:
    """The price's move in units of its deviation, mirrored for a put, and that deviation."""
    deviation = max(vol * math.sqrt(expiry), LEAST_DEVIATION)
    down = -math.inf if lower is None else (lower - spot) / deviation
    up = math.inf if upper is None else (upper - spot) / deviation
    return Corridor(0.0, *sorted((sign * down, sign * up))), deviation


def _untouched_call(corridor: Corridor, strike: float) -> float:
    start, end = max(strike, corridor.lower), corridor.upper
    if start >= end:
        return 0.0
    if corridor.is_narrow:
        return _sine_integral(corridor, strike, end) - _sine_integral(corridor, strike, start)
    return _payoff(0.0, strike, start, end) - _reflected_payoff(corridor, strike)


def _touched_call(corridor: Corridor, strike: float) -> float:
    if corridor.is_narrow:
        return _payoff(0.0, strike, strike, math.inf) - _untouched_call(corridor, strike)
    below = _payoff(0.0, strike, strike, corridor.lower)
    above = _payoff(0.0, strike, max(strike, corridor.upper), math.inf)
    return below + above + _reflected_payoff(corridor, strike)


def _reflected_payoff(corridor: Corridor, strike: float) -> float:
    start = max(strike, corridor.lower)
    return sum(weight * _payoff(image, strike, start, corridor.upper) for weight, image in corridor.images())


def _payoff(mean: float, strike: float, start: float, end: float) -> float:
    """E[X - strike; start < X < end] for a normal X of variance 1."""
    if start >= end:
        return 0.0
    a, b = start - mean, end - mean
    mass = normal_cdf(-a) - normal_cdf(-b) if a > 0 else normal_cdf(b) - normal_cdf(a)
    return (mean - strike) * mass + normal_pdf(a) - normal_pdf(b)


def _sine_integral(corridor: Corridor, strike: float, x: float) -> float:
    """An antiderivative of x - strike times the density of untouched paths."""
    total = 0.0
    for weight, frequency in corridor.modes():
        angle = frequency * (x - corridor.lower)
        total += weight / frequency * (math.sin(angle) / frequency - (x - strike) * math.cos(angle))
    return total
