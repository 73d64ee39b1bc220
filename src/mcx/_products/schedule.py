"""Fixing and exercise schedules, as times."""

from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats, Integers
from mcx._models.grid import SAME_DATE, Grid
from mcx._trades.notes import TradeError
from mcx._trades.trade import Schedule

MOST_DATES = 100_000
_EACH_YEAR = {"daily": 252, "weekly": 52, "monthly": 12, "quarterly": 4, "semiannual": 2, "annual": 1}


class Dates(NamedTuple):
    """Times from today on, and how many listed dates have gone by. A continuous schedule has no times."""

    times: Floats
    continuous: bool = False
    past: int = 0


def read_schedule(schedule: Schedule, expiry: float, column: str = "fixings") -> Dates:
    if schedule == "continuous":
        return Dates(np.empty(0), continuous=True)
    if isinstance(schedule, str):
        schedule = max(1, round(_EACH_YEAR[schedule] * expiry))
    count = schedule if isinstance(schedule, int) else len(schedule)
    if count > MOST_DATES:
        raise TradeError(f"{column} has {count:,} dates: the limit is {MOST_DATES:,}; try continuous", column)
    if isinstance(schedule, int):
        return Dates(np.arange(1, count + 1) / max(count, 1) * expiry)
    times = np.sort(np.array(schedule, dtype=np.float64))
    # A time typed to six decimals, such as 0.333334 for a third, still means the expiry.
    if count and times[-1] > expiry + 1e-6:
        raise TradeError(
            f"{column} has a date at {times[-1]:g} years, after the expiry at {expiry:g}: correct one of them",
            column,
        )
    ahead = np.minimum(times[times >= 0], expiry)
    return Dates(np.where(ahead > SAME_DATE * expiry, ahead, 0.0), past=count - len(ahead))


def averaged_nodes(grid: Grid, dates: Floats, continuous: bool) -> tuple[Integers, Floats]:
    """The nodes of an average, and their weights. A continuous one is taken by the trapezoid rule."""
    if not continuous:
        return grid.nodes(dates), np.full(len(dates), 1 / max(len(dates), 1))
    whole = grid.elapsed + grid.expiry
    halves = grid.spans / (2 * whole) if whole else np.array([0.5])
    passed = grid.elapsed / (whole or 1)
    return np.arange(grid.steps + 1, dtype=np.int32), np.append(halves, 0) + np.append(passed, halves)
