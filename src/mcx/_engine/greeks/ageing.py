"""The trade as it will be a little later, if no price moves. Every date stays where it is in the calendar."""

import numpy as np

from mcx._core.specs import Floats
from mcx._models import curves
from mcx._models.base import Frame
from mcx._models.grid import SAME_DATE, Grid
from mcx._products.base import Certain, Product
from mcx._products.schedule import read_schedule
from mcx._trades.trade import Curve, Quote, Schedule, Trade


def aged(trade: Trade, product: Product | Certain, elapsed: float) -> Trade:
    """`elapsed` may be negative, and must be less than `quiet_time`."""
    expiry = trade.expiry or 0.0
    dividends = trade.dividends and tuple(
        (time - elapsed, cash) for time, cash in trade.dividends if time > SAME_DATE * expiry
    )
    return trade.but(
        expiry=expiry - elapsed,
        fixings=_aged_schedule(_fixings(trade, product), expiry, elapsed),
        exercises=_aged_schedule(trade.exercises, expiry, elapsed),
        dividends=dividends,
        rate=_aged_rates(trade.rate, expiry, elapsed),
        dividend_yield=_aged_rates(trade.dividend_yield, expiry, elapsed),
        vol=_aged_vol(trade.vol, expiry, elapsed),
    )


def quiet_time(trade: Trade, product: Product | Certain) -> float:
    """How long it is until something happens: a date, a dividend, a point of a term structure, or expiry."""
    expiry = trade.expiry or 0.0
    times = [expiry, *(time for time, _ in trade.dividends or ())]
    quotes = (trade.rate, trade.dividend_yield, trade.vol)
    times += [quote.times[0] for quote in quotes if isinstance(quote, Curve)]
    for schedule in (_fixings(trade, product), trade.exercises):
        dates = read_schedule(schedule or 0, expiry).times
        times += dates[dates > 0][:1].tolist()
    return min(time for time in times if time > SAME_DATE * expiry)


def _fixings(trade: Trade, product: Product | Certain) -> Schedule | None:
    """A default schedule would be laid out afresh from the new expiry, so it is spelt out."""
    if trade.fixings is not None or trade.exercises is not None or isinstance(product, Certain):
        return trade.fixings
    ahead = product.dates[product.dates > 0]
    return tuple(ahead.tolist()) if len(ahead) and "fixings" in product.optional else None


def _aged_schedule(schedule: Schedule | None, expiry: float, elapsed: float) -> Schedule | None:
    if not schedule or schedule == "continuous":
        return schedule
    times, _, past = read_schedule(schedule, expiry)
    # Today's fixing is known, and stays known.
    return (-1.0,) * past + tuple(np.where(times > 0, times - elapsed, 0.0).tolist())


def _aged_rates(rates: Quote | None, expiry: float, elapsed: float) -> Quote | None:
    return _aged_curve(rates, expiry, elapsed) if isinstance(rates, Curve) else rates


def _aged_curve(curve: Curve, expiry: float, elapsed: float) -> Curve:
    """The zero rates that keep each forward rate on its own dates."""
    times = np.array(curve.times + (expiry,) * (expiry > curve.times[-1]))
    remaining = curves.accrued(curve, times) - curve.values[0] * elapsed
    return Curve(tuple((times - elapsed).tolist()), tuple((remaining / (times - elapsed)).tolist()))


def _aged_vol(vol: Quote | None, expiry: float, elapsed: float) -> Quote | None:
    if not isinstance(vol, Curve):
        return vol
    variances = _aged_curve(Curve(vol.times, tuple(v * v for v in vol.values)), expiry, elapsed)
    return Curve(variances.times, tuple(max(variance, 0.0) ** 0.5 for variance in variances.values))


def aged_grid(grid: Grid, quiet: float, elapsed: float) -> Grid:
    """The same nodes. Those within the quiet time close up evenly."""
    return Grid(_aged_times(grid.times, quiet, elapsed), elapsed)


def aged_frame(frame: Frame, quiet: float, elapsed: float) -> Frame:
    if frame.hold is None:
        return frame
    start, end = _aged_times(np.array([frame.hold.start, frame.hold.end]), quiet, elapsed).tolist()
    return frame._replace(hold=frame.hold._replace(start=start, end=end))


def _aged_times(times: Floats, quiet: float, elapsed: float) -> Floats:
    return times - elapsed * np.minimum(times / quiet, 1.0)
