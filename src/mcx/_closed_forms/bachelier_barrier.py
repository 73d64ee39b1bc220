"""Continuously watched barriers on a normal price with no drift: the rate equals the yield.

By the reflection principle; see ``corridor``. Expiry and vol are positive and the spot is between
the barriers.
"""

import math
from collections.abc import Callable

from mcx._closed_forms.barrier import Barriers
from mcx._closed_forms.corridor import Corridor
from mcx._closed_forms.vanilla import normal_cdf, normal_pdf


class NormalBarriers(Barriers):
    """The corridor is that of the price's move, in units of its deviation."""

    def __init__(
        self,
        *,
        spot: float,
        expiry: float,
        rate: float,
        vol: float,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        super().__init__(expiry, rate, vol)
        self._spot = spot
        self.corridor = Corridor(0.0, (lower - spot) / self.deviation, (upper - spot) / self.deviation)

    def knock_out(self, sign: int, strike: float) -> float:
        return self._option(_untouched_call, sign, strike)

    def knock_in(self, sign: int, strike: float) -> float:
        return self._option(_touched_call, sign, strike)

    def _option(self, call: Callable[[Corridor, float], float], sign: int, strike: float) -> float:
        """A put is a call on the mirror image."""
        corridor = self.corridor if sign > 0 else self.corridor.mirrored()
        value = call(corridor, sign * (strike - self._spot) / self.deviation)
        return math.exp(-self.interest) * self.deviation * max(0.0, value)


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
