"""Greeks by simulation: one pass values every bump on the same paths, and the errors are those of the differences."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats
from mcx._engine.estimate import MEANS, is_lopsided, replicate_estimates
from mcx._engine.greeks.bumps import Axis, Derivative, highest_orders
from mcx._engine.greeks.decay import pricing_equation
from mcx._engine.greeks.effort import Effort
from mcx._engine.greeks.reading import Reading
from mcx._engine.greeks.scenarios import BASE, Scenarios, Sum, add
from mcx._engine.greeks.stencils import Stencil, place
from mcx._engine.greeks.widths import Widths
from mcx._engine.plan import Plan
from mcx._engine.sample import Sample, first_size
from mcx._engine.workers import Runner
from mcx._trades.trade import Trade

_THETA = Derivative(Axis("time"))
_SPOT = Axis("spot")
# If the next date comes within this share of the expiry, the noise before it swamps a bump of the time.
_NEAR = 0.15
# This many assets share a pass. More would make a block outlast a task, and its legs fill the memory.
_ASSETS_AT_ONCE = 8
# A stencil is too wide if its check is this many of its own errors from 0, and this share of the Greek's error.
_SIGNIFICANT, _MATERIAL = 4.0, 0.3
_MOST_NARROWINGS = 8
# The least error of a Greek, as a share of itself and of the largest: what a narrow stencil leaves.
_TRUNCATION, _ROUNDING = 5e-7, 2e-8
# A Greek that moves the price by less than this share of what the largest does is measured only as if it did.
_SLIGHT = 0.03


class _Figures(NamedTuple):
    """An entry for each derivative."""

    values: Floats
    errors: Floats
    # The truncation error of a cruder stencil, where it is too large to ignore; else 0.
    biases: Floats
    precise: bool


def sampled_readings(
    trade: Trade, plan: Plan, wanted: list[Derivative], effort: Effort, key: int, runner: Runner
) -> dict[Derivative, Reading]:
    """Leaves out any derivative for which there is no room to bump."""
    scenarios = Scenarios(trade, plan)
    widths = Widths(trade, plan, scenarios.base.payoffs[0].function)
    groups = list(_groups(wanted))
    found: dict[Derivative, Reading] = {}
    for group in groups:
        found |= _Pass(scenarios, widths, group).run(effort.shared_by(len(groups)), key, runner)
        scenarios.forget()
    return found


def _groups(wanted: list[Derivative]) -> Iterator[list[Derivative]]:
    for group in sorted({derivative.axis.asset // _ASSETS_AT_ONCE for derivative in wanted}):
        yield [derivative for derivative in wanted if derivative.axis.asset // _ASSETS_AT_ONCE == group]


class _Pass:
    def __init__(self, scenarios: Scenarios, widths: Widths, wanted: list[Derivative]) -> None:
        plan = scenarios.plan
        self._scenarios, self._widths = scenarios, widths
        near = _THETA in wanted and scenarios.quiet < _NEAR * plan.product.expiry
        self._decay = pricing_equation(plan, scenarios.quiet) if near else None
        # The noise that a bump of the time adds is odd in the first normals. A held first coordinate mixes them all.
        self._mirrored = near and plan.frame.direction is None
        self._orders = highest_orders(
            [
                Derivative(_SPOT, 2) if self._decay and derivative == _THETA else derivative
                for derivative in wanted
            ]
        )
        placed = {
            axis: self._place(axis, widths.first(axis, order)[1]) for axis, order in self._orders.items()
        }
        self._stencils = {axis: stencil for axis, stencil in placed.items() if stencil is not None}
        self._wanted = [
            derivative for derivative in wanted if self._bumped_axis(derivative) in self._stencils
        ]
        self._lengths = np.array([self._length(axis) ** order for axis, order in self._wanted])

    def run(self, effort: Effort, key: int, runner: Runner) -> dict[Derivative, Reading]:
        if not self._wanted:
            return {}
        for attempts_left in reversed(range(_MOST_NARROWINGS)):
            found = self._sample(effort, key, runner, may_narrow=attempts_left > 0)
            if not (found.biases.any() and attempts_left):
                break
            self._narrow(found)
        readings = zip(
            found.values.tolist(), np.hypot(found.errors, found.biases).tolist(), found.biases, strict=True
        )
        return {
            derivative: Reading(value, error, settled=not bias)
            for derivative, (value, error, bias) in zip(self._wanted, readings, strict=True)
        }

    def _bumped_axis(self, derivative: Derivative) -> Axis:
        return _SPOT if self._decay and derivative == _THETA else derivative.axis

    def _length(self, axis: Axis) -> float:
        """A change in this input that is about as important as the others'."""
        return self._scenarios.plan.product.expiry if axis.input == "time" else self._widths.length(axis)

    def _place(self, axis: Axis, step: float) -> Stencil | None:
        shapes = self._widths.first(axis, self._orders[axis])[0]
        return place(shapes, step, partial(self._scenarios.allows, axis))

    def _narrow(self, found: _Figures) -> None:
        shrinks: dict[Axis, int] = {}
        for derivative, bias, error in zip(self._wanted, found.biases, found.errors, strict=True):
            if bias:
                axis = self._bumped_axis(derivative)
                shrinks[axis] = max(shrinks.get(axis, 2), 4 if bias > 16 * error else 2)
        for axis, shrink in shrinks.items():
            self._stencils[axis] = (
                self._place(axis, abs(self._stencils[axis].step) / shrink) or self._stencils[axis]
            )

    def _sum(self, derivative: Derivative, check: bool) -> Sum:
        if self._decay and derivative == _THETA:
            delta, gamma = (self._sum(Derivative(_SPOT, order), check) for order in (1, 2))
            return add(zip(self._decay, ({} if check else {BASE: 1.0}, delta, gamma), strict=True))
        axis, order = derivative
        stencil = self._stencils[axis]
        weights = stencil.check_weights(order) if check else stencil.weights(order)
        return self._scenarios.sum_of(axis, weights, self._mirrored and derivative == _THETA)

    def _sample(self, effort: Effort, key: int, runner: Runner, may_narrow: bool) -> _Figures:
        """Stops as soon as a stencil shows itself too wide."""
        sums = [self._sum(derivative, check) for check in (False, True) for derivative in self._wanted]
        simulation = self._scenarios.simulation([{BASE: 1.0}, *sums])
        largest = effort.largest(simulation)
        sample = Sample(
            simulation, key, runner, largest._replace(count=min(largest.count, first_size(simulation).count))
        )
        while True:
            found = self._measure(sample, effort.share)
            if found.precise or sample.size.count >= largest.count or (may_narrow and found.biases.any()):
                return found
            runner.expect(sample.work)
            sample.grow_to(2 * sample.size.count)

    def _measure(self, sample: Sample, share: float) -> _Figures:
        count = len(self._wanted)
        means = np.ascontiguousarray(sample.moments[:, MEANS : MEANS + 1 + 2 * count].T)
        if not np.isfinite(means).all():
            raise FloatingPointError
        estimates, spreads, skewness = replicate_estimates(means)
        values, checks, check_errors = (
            estimates[1 : 1 + count],
            np.abs(estimates[1 + count :]),
            spreads[1 + count :],
        )
        # What each Greek would be if it moved the price as much as the largest does.
        typical = max(float(np.abs(values * self._lengths).max()), 0.1 * abs(estimates[0])) / self._lengths
        errors = np.maximum(spreads[1 : 1 + count], _TRUNCATION * np.abs(values) + _ROUNDING * typical)
        if not typical.any():
            # No path paid: as if one had, by the size of the trade.
            errors = self._scenarios.plan.product.scale / sample.paths / self._lengths
        too_wide = (checks > _SIGNIFICANT * check_errors) & (checks > _MATERIAL * errors)
        lopsided = is_lopsided(skewness[1 : 1 + count]) & (errors == spreads[1 : 1 + count])
        precise = (errors <= share * np.maximum(np.abs(values), _SLIGHT * typical)) & ~lopsided
        return _Figures(values, errors, np.where(too_wide, checks, 0.0), bool(precise.all()))
