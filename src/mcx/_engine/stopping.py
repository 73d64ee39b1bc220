"""How far to run. Every decision is taken at a fixed count of samples, never by the clock."""

import math
from collections.abc import Callable
from typing import NamedTuple

from mcx._core import LANES
from mcx._engine.estimate import Doubt, Estimate
from mcx._engine.plan import Simulation
from mcx._engine.sample import Sample, Size, first_size, granule, paths_in, size_for
from mcx._engine.workers import Runner
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

DEFAULT_REL_TOLERANCE = 1e-3
# The default tolerance of a nearly worthless trade, as a share of its scale.
WORTHLESS = 1e-6
# No tolerance is finer than this, so that a price that underflows to 0 can meet a relative one.
NEGLIGIBLE = 1e-280
# In steps of gbm: about half a minute of one core.
DEFAULT_MOST_WORK = 8e9
# How far to go past the tolerance for an interval that can be trusted.
_PATIENCE_PATHS, _PATIENCE_WORK = 1 << 20, 2e8
# Sobol points are numbered in 32 bits.
MOST_PATHS = 10**11


class Goal(NamedTuple):
    """An error of at most `absolute`, or `relative` times the price; or else a number of paths."""

    absolute: float
    relative: float
    paths: int | None = None
    max_paths: int | None = None

    @classmethod
    def of(cls, trade: Trade, scale: float) -> "Goal":
        if trade.paths and trade.paths > MOST_PATHS:
            raise TradeError(f"paths is {trade.paths:,}: the limit is {MOST_PATHS:,}", "paths")
        if trade.tolerance is None and trade.rel_tolerance is None:
            return cls(WORTHLESS * scale, DEFAULT_REL_TOLERANCE, trade.paths, trade.max_paths)
        return cls(trade.tolerance or 0.0, trade.rel_tolerance or 0.0, trade.paths, trade.max_paths)

    def tolerance(self, price: float) -> float:
        return max(self.absolute, self.relative * abs(price), NEGLIGIBLE)

    def largest(self, simulation: Simulation) -> Size:
        per_sample = paths_in(simulation, Size(1, 1))
        most = self.max_paths or int(DEFAULT_MOST_WORK / simulation.cost) * per_sample
        return size_for(simulation, min(most, MOST_PATHS), round_up=False)


def begin(simulation: Simulation, key: int, runner: Runner, goal: Goal) -> Sample:
    """The first round, which is the only one if the paths are given."""
    if goal.paths:
        size = size_for(simulation, goal.paths)
    else:
        size = min(
            first_size(simulation), goal.largest(simulation), key=lambda size: size.replicates * size.count
        )
    runner.expect(size.replicates * size.count * simulation.cost)
    return Sample(simulation, key, runner, size)


def converge(
    sample: Sample,
    runner: Runner,
    goal: Goal,
    measure: Callable[[Sample], Estimate],
    found: Estimate | None = None,
) -> Estimate:
    """Grows the sample until the goal is met or its limit is reached. `found` is its estimate so far."""
    found = found or measure(sample)
    while not goal.paths and sample.size.count % LANES == 0:
        tolerance = goal.tolerance(found.value)
        patient = sample.paths < _PATIENCE_PATHS and sample.work < _PATIENCE_WORK
        hopeless = found.doubt in (Doubt.UNPAID, Doubt.UNIFORM) and not patient
        if hopeless or (found.error <= tolerance and not (found.doubt and patient)):
            break
        shortfall = min(found.error / tolerance, 1e9)
        count, ahead = _next_count(sample, goal, shortfall, found.doubt is not None)
        if count <= sample.size.count:
            break
        runner.expect(sample.work * (ahead / sample.size.count - 1))
        sample.grow_to(count)
        found = measure(sample)
    return found


def _next_count(sample: Sample, goal: Goal, shortfall: float, doubtful: bool) -> tuple[int, float]:
    """The count for the next round, and a guess at the last."""
    simulation, (replicates, count) = sample.simulation, sample.size
    largest = goal.largest(simulation)
    most = largest.replicates * largest.count // replicates
    if simulation.sampler.quasi:
        return 2 * count if 2 * count <= most else count, max(min(count * shortfall**1.6, most), 2 * count)
    # Aiming past the tolerance, rather than creeping up on it, keeps a lucky dip from ending the run.
    wanted = count * max(1.1 * shortfall**2, 4 if doubtful and shortfall < 1 else 1.25)
    step = granule(simulation)
    return min(math.ceil(min(wanted, count * (4 if doubtful else 64)) / step) * step, most), min(wanted, most)
