"""How far a rule falls short of the best one, by nested simulation of the duality gap."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from mcx._core import LANES, exercise
from mcx._core.job import Job
from mcx._core.specs import Floats
from mcx._engine.sample import TASK_WORK
from mcx._engine.streams import substream
from mcx._engine.workers import Runner

# The columns of `exercise.duality_gaps`.
_ALL_INNER, _FIRST_HALF, _SECOND_HALF, _WORK = range(4)
# For an estimate, dates further from the boundary than this many of the fit's residuals are passed over.
_SCREEN = 1.0
# Noise that dwarfs the gap adds to it as 1 / sqrt(inner paths): this many times what halving them adds.
_MOST_NOISE = 1 / (2**0.5 - 1)
_MOST_INNER_BLOCKS, _MOST_OUTER = 256, 1 << 14
# In steps of gbm.
_ESTIMATE_WORK, _BOUND_WORK = 6e7, 8e8


class Gap(NamedTuple):
    value: float
    error: float


class Nested(NamedTuple):
    """A rule, ready to be judged."""

    job: Job
    # Of one path and date, in steps of gbm.
    cost: float
    tolerance: float


class _Outer:
    """A growing sample of outer paths."""

    def __init__(self, nested: Nested, key: int, inner_blocks: int, screen: float, runner: Runner) -> None:
        self.inner_blocks, self._cost, self._runner = inner_blocks, nested.cost * LANES, runner
        self._run = partial(exercise.duality_gaps, nested.job, key, inner_blocks=inner_blocks, screen=screen)
        self.rows: Floats = np.empty((0, 4))
        self.grow_to(4)

    @property
    def work(self) -> float:
        return float(self.rows[:, _WORK].sum()) * self._cost

    def grow_to(self, count: int) -> None:
        done = len(self.rows)
        each = min(max(int(TASK_WORK * done / (self.work + 1)), 1), LANES)
        tasks = [partial(self._run, first, min(each, count - first)) for first in range(done, count, each)]
        work = (count - done) * self.work / max(done, 1)
        self.rows = np.concatenate([self.rows, *self._runner.map(tasks, work)])

    def gap(self) -> Gap:
        return _mean(self.rows[:, _ALL_INNER])

    @property
    def noise(self) -> Floats:
        """What halving the inner paths adds to each gap. Small noise adds as much again to the gap itself."""
        return (self.rows[:, _FIRST_HALF] + self.rows[:, _SECOND_HALF]) / 2 - self.rows[:, _ALL_INNER]

    def gap_less_noise(self, multiple: float) -> Gap:
        return _mean(self.rows[:, _ALL_INNER] - multiple * self.noise)


def _mean(values: Floats) -> Gap:
    return Gap(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)))


def _quiet_sample(
    nested: Nested, key: int, screen: float, noise: float, most_work: float, runner: Runner
) -> _Outer:
    """A first sample, with enough inner paths to add no more than `noise`, as far as the work allows."""
    inner_blocks = 1
    while True:
        outer = _Outer(nested, substream(key, str(inner_blocks)), inner_blocks, screen, runner)
        outer.grow_to(16)
        while len(outer.rows) < 128 and outer.work < most_work / (4 if len(outer.rows) < 64 else 16):
            outer.grow_to(2 * len(outer.rows))
        excess = float(outer.noise.mean()) / noise
        affordable = most_work / (256 * outer.work / len(outer.rows) + 1)
        if excess <= 1 or affordable < 2 or inner_blocks >= _MOST_INNER_BLOCKS:
            return outer
        inner_blocks *= 1 << int(math.log2(min(4 * excess, affordable, 16)))


def shortfall(nested: Nested, key: int, runner: Runner) -> tuple[float, float]:
    """A low and a high estimate of what the rule loses against the best."""
    low, high = _shortfall(nested, key, _SCREEN, runner)
    # A poor rule errs far from its own boundary too.
    return _shortfall(nested, key, math.inf, runner) if low > nested.tolerance else (low, high)


def _shortfall(nested: Nested, key: int, screen: float, runner: Runner) -> tuple[float, float]:
    outer = _quiet_sample(nested, key, screen, nested.tolerance, _ESTIMATE_WORK, runner)
    while True:
        low, high = outer.gap_less_noise(_MOST_NOISE), outer.gap_less_noise(1.0)
        # A rule errs on few paths, and a small sample that missed them all would show neither gap nor error.
        seen = np.count_nonzero(outer.rows[:, _ALL_INNER]) >= 8 or len(outer.rows) >= 256
        clear = seen and high.error <= max(nested.tolerance, high.value) / 4
        if clear or 2 * outer.work > _ESTIMATE_WORK or len(outer.rows) >= _MOST_OUTER:
            return low.value - 2 * low.error, max(high.value, 0.0) + high.error
        outer.grow_to(2 * len(outer.rows))


def duality_gap(nested: Nested, key: int, runner: Runner) -> Gap:
    """What to add to the rule's value for an upper bound. No date is passed over, and the noise stays in."""
    pilot = _quiet_sample(
        nested, substream(key, "pilot"), math.inf, nested.tolerance / 2, _BOUND_WORK, runner
    )
    # The size comes from the pilot alone, since stopping on a small error would favour a small gap.
    wanted = len(pilot.rows) * (2 * pilot.gap().error / nested.tolerance) ** 2
    affordable = _BOUND_WORK * len(pilot.rows) / (pilot.work + 1)
    count = 1 << math.ceil(math.log2(max(min(max(wanted, 256), affordable / 2, _MOST_OUTER), 64)))
    runner.expect(count * pilot.work / len(pilot.rows))
    outer = _Outer(nested, key, pilot.inner_blocks, math.inf, runner)
    outer.grow_to(16)
    outer.grow_to(count)
    return outer.gap()
