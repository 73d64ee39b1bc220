"""Continuously watched single and double barriers on geometric Brownian motion.

Reiner and Rubinstein (1991), "Breaking down the barriers"; Kunitomo and Ikeda (1992), "Pricing
options with curved boundaries". Expiry and vol are positive and the spot is between the barriers.
A knock-out whose barrier is a hair from the spot is a difference of nearly equal terms, so its
error is about 1e-15 of the spot however small its price.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

from mcx._closed_forms.corridor import LEAST_DEVIATION, Corridor
from mcx._closed_forms.vanilla import log_ratio


class Barriers(ABC):
    """A market and its barriers. An infinite level is no barrier."""

    corridor: Corridor

    def __init__(self, expiry: float, rate: float, vol: float) -> None:
        self.deviation = max(vol * math.sqrt(expiry), LEAST_DEVIATION)
        self.interest = rate * expiry

    @abstractmethod
    def knock_out(self, sign: int, strike: float) -> float:
        """A call or put that dies at a barrier, with no rebate."""

    @abstractmethod
    def knock_in(self, sign: int, strike: float) -> float:
        """A call or put that comes alive at a barrier, with no rebate."""

    def touch_probability(self) -> float:
        return self.corridor.touched()

    def no_touch_probability(self) -> float:
        return self.corridor.untouched()

    def paid_at_hit(self) -> float | None:
        """Today's value of 1 paid when a barrier is first touched."""
        return self.corridor.paid_at_hit(self.interest)


class LognormalBarriers(Barriers):
    """The corridor is that of the price's logarithm, in units of its deviation."""

    def __init__(
        self,
        *,
        spot: float,
        expiry: float,
        rate: float,
        dividend_yield: float,
        vol: float,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> None:
        super().__init__(expiry, rate, vol)
        self._spot, self._dividends = spot, dividend_yield * expiry
        drift = (rate - dividend_yield) * expiry / self.deviation - self.deviation / 2
        self.corridor = Corridor(drift, self._level(lower), self._level(upper))

    def knock_out(self, sign: int, strike: float) -> float:
        return self._option(Corridor.untouched, sign, strike)

    def knock_in(self, sign: int, strike: float) -> float:
        return self._option(Corridor.touched, sign, strike)

    def _level(self, price: float) -> float:
        if price <= 0 or price == math.inf:
            return -math.inf if price <= 0 else math.inf
        return log_ratio(price, self._spot) / self.deviation

    def _option(self, chance: Callable[[Corridor, float, float], float], sign: int, strike: float) -> float:
        """From the chance of being paid, with the asset and then with cash as the numeraire."""
        level = self._level(strike)
        start, end = (level, math.inf) if sign > 0 else (-math.inf, level)
        tilted = self.corridor._replace(drift=self.corridor.drift + self.deviation)
        asset = self._spot * chance(tilted, start, end) * math.exp(-self._dividends)
        cash = strike * chance(self.corridor, start, end) * math.exp(-self.interest)
        return max(0.0, sign * (asset - cash))
