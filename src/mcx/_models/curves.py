"""Term structures: flat forward between the points, and the last quote held beyond them."""

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from mcx._core.specs import Floats
from mcx._trades.notes import TradeError
from mcx._trades.trade import Curve, Quote


def accrued(quote: float | Curve, times: Floats) -> Floats:
    """The integral of a forward rate up to each time, from its zero rates."""
    if not isinstance(quote, Curve):
        return quote * times
    knots = np.array((0.0, *quote.times))
    inside = np.interp(times, knots, knots * np.array((0.0, *quote.values)))
    return np.where(times > knots[-1], quote.values[-1] * times, inside)


def accrued_by(quote: float | Curve, time: float) -> float:
    return float(accrued(quote, np.array(time))) if isinstance(quote, Curve) else quote * time


def squared(vol: float | Curve) -> float | Curve:
    """The quote whose integral is the variance."""
    return Curve(vol.times, tuple(v * v for v in vol.values)) if isinstance(vol, Curve) else vol * vol


def variance_by(vol: float | Curve, time: float) -> float:
    return accrued_by(squared(vol), time)


def step_variances(vol: float | Curve, times: Floats) -> Floats:
    total = accrued(squared(vol), times)
    return np.maximum(total[1:] - total[:-1], 0.0)


def knots(*quotes: float | Curve) -> tuple[float, ...]:
    return tuple(time for quote in quotes if isinstance(quote, Curve) for time in quote.times)


def is_zero(vol: float | Curve, until: float = np.inf) -> bool:
    if not isinstance(vol, Curve):
        return vol == 0
    # The first point at or after `until` still has a bearing.
    return not any(vol.values[: bisect_left(vol.times, until) + 1])


def for_each_asset(quote: Quote, assets: int, column: str) -> tuple[float | Curve, ...]:
    if isinstance(quote, Curve | float | int):
        return (quote,) * assets
    if len(quote) not in (1, assets):
        raise TradeError(
            f"{column} has {len(quote)} values but spot has {assets}: give one value, or one for each asset",
            column,
        )
    return quote * (assets // len(quote))


def check_forward_variance(vol: float | Curve) -> None:
    if not isinstance(vol, Curve):
        return
    for (early, high), (late, low) in pairwise(zip(vol.times, vol.values, strict=True)):
        if low * low * late < high * high * early * (1 - 1e-12):
            raise TradeError(
                f"vol falls from {high:g} at {early:g} years to {low:g} at {late:g}, which makes the variance between "
                f"them negative: the later vol must be at least {high * (early / late) ** 0.5:.6g}",
                "vol",
            )
