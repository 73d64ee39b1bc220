"""Greeks by simulation: one pass values every bump on the same paths, and the errors are those of the differences."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine.estimate import MEANS, is_lopsided, replicate_estimates
from mcx._engine.greeks.bumps import Derivative
from mcx._engine.greeks.differences import Differences
from mcx._engine.greeks.effort import Effort
from mcx._engine.greeks.reading import Reading
from mcx._engine.greeks.scenarios import Scenarios
from mcx._engine.greeks.widths import Widths
from mcx._engine.plan import Plan
from mcx._engine.sample import Sample, first_size
from mcx._engine.workers import Runner
from mcx._trades.trade import Trade

# This many assets share a pass. More would make a block outlast a task, and its legs fill the memory.
_ASSETS_AT_ONCE = 8
# A stencil is too wide if its check is this many of its own errors from 0, and this share of the Greek's error.
_SIGNIFICANT, _MATERIAL = 4.0, 0.3
_MOST_RUNS = 10
# What rounding leaves in a narrow stencil, as a share of the largest Greek.
_ROUNDING = 2e-8
# A Greek that moves the price by less than this share of what the largest does is measured only as if it did.
_SLIGHT = 0.03
# In steps of gbm. After this much, starting again without the Greeks that are done repays building another job.
_WORTH_A_NEW_JOB = 2e7


class _Figures(NamedTuple):
    """An entry for each derivative."""

    values: Floats
    errors: Floats
    # The truncation error of a cruder stencil, where it is too large to ignore; else 0.
    biases: Floats
    # The error over the error wanted.
    shortfalls: Floats

    @property
    def done(self) -> NDArray[np.bool_]:
        return np.asarray((self.shortfalls <= 1) & (self.biases == 0))


def sampled_readings(
    trade: Trade, plan: Plan, wanted: list[Derivative], effort: Effort, key: int, runner: Runner
) -> dict[Derivative, Reading]:
    """Leaves out any derivative for which there is no room to bump."""
    widths = Widths(trade, plan, plan.leg().payoffs[0].function)
    groups = list(_groups(wanted))
    found: dict[Derivative, Reading] = {}
    for group in groups:
        differences = Differences(Scenarios(trade, plan), widths, group)
        found |= _Pass(differences, effort.shared_by(len(groups)), key, runner).run()
    return found


def _groups(wanted: list[Derivative]) -> Iterator[list[Derivative]]:
    for group in sorted({derivative.axis.asset // _ASSETS_AT_ONCE for derivative in wanted}):
        yield [derivative for derivative in wanted if derivative.axis.asset // _ASSETS_AT_ONCE == group]


class _Pass:
    def __init__(self, differences: Differences, effort: Effort, key: int, runner: Runner) -> None:
        self._differences, self._effort, self._key, self._runner = differences, effort, key, runner
        self._pending = differences.possible
        # The largest change in price that any Greek makes over its input's span.
        self._largest = 0.0

    def run(self) -> dict[Derivative, Reading]:
        """Each further run narrows the stencils that were too wide, and drops the Greeks that are done."""
        readings: dict[Derivative, Reading] = {}
        for runs_left in reversed(range(_MOST_RUNS)):
            if not self._pending:
                break
            found, at_limit = self._sample(may_restart=runs_left > 0)
            readings |= dict(zip(self._pending, self._readings(found), strict=True))
            self._differences.narrow(dict(zip(self._pending, found.biases / found.errors, strict=True)))
            finished = found.biases == 0 if at_limit else found.done
            self._pending = list(compress(self._pending, ~finished))
        return readings

    def _readings(self, found: _Figures) -> Iterator[Reading]:
        for value, error, bias, shortfall in np.transpose(found).tolist():
            yield Reading(value, math.hypot(error, bias), not bias, self._effort.is_missed(shortfall))

    def _sample(self, may_restart: bool) -> tuple[_Figures, bool]:
        """Also whether the sample can grow no further."""
        simulation = self._differences.simulation(self._pending)
        largest = self._effort.largest(simulation)
        first = largest._replace(count=min(largest.count, first_size(simulation).count))
        sample = Sample(simulation, self._key, self._runner, first)
        while True:
            found = self._measure(sample)
            largest = self._effort.largest(simulation, float(found.shortfalls.max()))
            if sample.size.count >= largest.count or found.done.all():
                return found, True
            lighter = found.done.any() and found.shortfalls.max() > 2 and sample.work > _WORTH_A_NEW_JOB
            if may_restart and (lighter or found.biases.any()):
                return found, False
            growth = 2 if self._effort.share else largest.count / sample.size.count
            self._runner.expect(sample.work * (growth - 1))
            sample.grow_to(2 * sample.size.count)

    def _measure(self, sample: Sample) -> _Figures:
        count = len(self._pending)
        means = np.ascontiguousarray(sample.moments[:, MEANS : MEANS + 1 + 2 * count].T)
        if not np.isfinite(means).all():
            raise FloatingPointError
        estimates, spreads, skewness = replicate_estimates(means)
        own, checking = slice(1, 1 + count), slice(1 + count, None)
        values, checks = estimates[own], np.abs(estimates[checking])
        spans, truncations, checked = self._differences.traits(self._pending)
        self._largest = max(self._largest, float(np.abs(values * spans).max()), 0.1 * abs(estimates[0]))
        typical = (self._largest or self._differences.scale) / spans
        # Far out of the money the price bends faster, by the square of the distance that the paths are shifted.
        shift = sample.simulation.sampler.shift
        truncations = truncations * (1 + 3 * float(np.vdot(shift, shift)))
        errors = np.maximum(spreads[own], truncations * np.abs(values) + _ROUNDING * typical)
        # Where no path fell near a corner or a jump, or paid at all: as if one more had.
        unseen = (checked | (self._largest == 0)) & (spreads[own] * sample.paths < 1e-5 * typical)
        errors = np.where(unseen, np.maximum(errors, typical / sample.paths), errors)
        too_wide = (checks > _SIGNIFICANT * spreads[checking]) & (checks > _MATERIAL * errors)
        shortfalls = errors / (self._effort.share * np.maximum(np.abs(values), _SLIGHT * typical))
        lopsided = is_lopsided(skewness[own]) & (errors == spreads[own])
        # An error that one replicate dominates cannot be trusted to have met its aim.
        shortfalls = np.where(lopsided, np.maximum(shortfalls, 2.0), shortfalls)
        return _Figures(values, errors, np.where(too_wide, checks, 0.0), shortfalls)
