"""Continuously watched single and double barriers on geometric Brownian motion.

Reiner and Rubinstein (1991), "Breaking down the barriers"; Kunitomo and Ikeda (1992), "Pricing
options with curved boundaries". Expiry and vol are positive and the spot is between the barriers.
A knock-out whose barrier is a hair from the spot is a difference of nearly equal terms, so its
error is about 1e-15 of the spot however small its price.
"""

import math
from collections.abc import Callable

from mcx._closed_forms.corridor import LEAST_DEVIATION, Corridor
from mcx._closed_forms.vanilla import log_ratio


def knock_out(
    *,
    sign: int,
    strike: float,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """A call or put that dies at a barrier, with no rebate."""
    corridor, deviation = _corridor(spot, expiry, rate - dividend_yield, vol, lower, upper)
    asset, cash = _in_the_money(Corridor.untouched, corridor, deviation, sign, strike, spot)
    return _option(sign, spot * asset, strike * cash, expiry, rate, dividend_yield)


def knock_in(
    *,
    sign: int,
    strike: float,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """A call or put that comes alive at a barrier, with no rebate."""
    corridor, deviation = _corridor(spot, expiry, rate - dividend_yield, vol, lower, upper)
    asset, cash = _in_the_money(Corridor.touched, corridor, deviation, sign, strike, spot)
    return _option(sign, spot * asset, strike * cash, expiry, rate, dividend_yield)


def no_touch_probability(
    *,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """The chance of touching no barrier by expiry."""
    return _corridor(spot, expiry, rate - dividend_yield, vol, lower, upper)[0].untouched()


def touch_probability(
    *,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float:
    """The chance of touching a barrier by expiry."""
    return _corridor(spot, expiry, rate - dividend_yield, vol, lower, upper)[0].touched()


def paid_at_hit(
    *,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    lower: float | None = None,
    upper: float | None = None,
) -> float | None:
    """Today's value of 1 paid when a barrier is first touched."""
    return _corridor(spot, expiry, rate - dividend_yield, vol, lower, upper)[0].paid_at_hit(rate * expiry)


def _corridor(
    spot: float, expiry: float, carry: float, vol: float, lower: float | None, upper: float | None
) -> tuple[Corridor, float]:
    """The logarithm of the price in units of its deviation, and that deviation."""
    deviation = max(vol * math.sqrt(expiry), LEAST_DEVIATION)
    corridor = Corridor(
        drift=carry * expiry / deviation - deviation / 2,
        lower=-math.inf if lower is None else _level(lower, spot, deviation),
        upper=math.inf if upper is None else _level(upper, spot, deviation),
    )
    return corridor, deviation


def _level(price: float, spot: float, deviation: float) -> float:
    return log_ratio(price, spot) / deviation if price > 0 else -math.inf


def _in_the_money(
    chance: Callable[[Corridor, float, float], float],
    corridor: Corridor,
    deviation: float,
    sign: int,
    strike: float,
    spot: float,
) -> tuple[float, float]:
    """The chance of being paid, with the asset and then with cash as the numeraire."""
    level = _level(strike, spot, deviation)
    start, end = (level, math.inf) if sign > 0 else (-math.inf, level)
    tilted = Corridor(corridor.drift + deviation, corridor.lower, corridor.upper)
    return chance(tilted, start, end), chance(corridor, start, end)


def _option(sign: int, asset: float, cash: float, expiry: float, rate: float, dividend_yield: float) -> float:
    return max(0.0, sign * (asset * math.exp(-dividend_yield * expiry) - cash * math.exp(-rate * expiry)))
