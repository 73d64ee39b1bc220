"""How far to bump. It depends on how fast the price varies, and on how rough the payoff is on a single path."""

import math
from enum import IntEnum

import numpy as np

from mcx._engine.greeks.ageing import quiet_time
from mcx._engine.greeks.bumps import Axis, least_vol
from mcx._engine.greeks.reach import averaging_share, deviations, is_gaussian, time_to_barrier
from mcx._engine.greeks.stencils import MIDDLING, NARROW, ONE_TICK, WIDE, WIDEST, Design, rounded
from mcx._engine.plan import Plan
from mcx._products.barrier import Barrier
from mcx._products.european import European
from mcx._products.exercise import EarlyExercise
from mcx._trades.trade import Trade

# Conditioning on less of the variance than this leaves a payoff nearly as sharp as it was.
_LEAST_HELD = 1e-3
# The functions of csrc/payoffs/ that conditioning makes smooth, and those that it leaves with corners.
_SMOOTHED = frozenset({"linear", "geometric"})
_CONTINUOUS = frozenset({"extreme", "continuous_extreme", "conditional_barrier"})


class Smoothness(IntEnum):
    """Of the value on one path: how many derivatives a tiny bump finds without bias."""

    JUMPS = 0
    CORNERS = 1
    SMOOTH = 2


class Widths:
    def __init__(self, trade: Trade, plan: Plan, function: str) -> None:
        """`function` is that of the plan's payoff."""
        self._trade, self._plan, self._product = trade, plan, plan.product
        self.payoff = _payoff_smoothness(plan, function)
        self._deviations = deviations(plan) * averaging_share(plan)

    def design(self, axis: Axis, order: int) -> tuple[Design, float]:
        """For derivatives up to that order, with its first step."""
        if axis.input == "time" and self._product.model.tick:
            return ONE_TICK, self._product.model.tick
        smoothness = min(self.payoff, self._path_smoothness(axis))
        if order <= smoothness:
            design = NARROW[order]
        elif self._plan.anchor is not None:
            design = MIDDLING
        else:
            jumps = self.payoff == Smoothness.JUMPS or (smoothness == Smoothness.JUMPS and order == 1)
            design = (WIDEST if jumps else WIDE)[order]
        return design, rounded(design.step * self.length(axis))

    def span(self, axis: Axis) -> float:
        """A change in the input that matters about as much as this one does in any other."""
        if axis.input == "time":
            return self._product.expiry
        if axis.input == "spot":
            return float(self._deviations[axis.asset])
        moves = self._deviations / np.maximum(np.abs(self._product.market.spots), self._deviations)
        if axis.input == "rate":
            return float(moves.min()) / self._product.expiry
        typical = (moves if self._product.model.logarithmic else self._deviations)[axis.asset]
        return least_vol(self._trade, axis.asset) or float(typical) / math.sqrt(self._product.expiry)

    def length(self, axis: Axis) -> float:
        """The least change in the input over which the price may change its shape."""
        plan, span = self._plan, self.span(axis)
        if axis.input == "time":
            return max(quiet_time(self._trade, self._product), self._steady_time())
        if axis.input == "spot":
            return span * math.sqrt((plan.anchor or self._blurring_time(span)) / self._product.expiry)
        return span

    def _blurring_time(self, deviation: float) -> float:
        """How long the price diffuses before it may meet anything sharp in the payoff."""
        product = self._product
        if isinstance(product, Barrier):
            return time_to_barrier(self._plan, deviation, 1.0)
        if product.averages or isinstance(product, EarlyExercise):
            return product.expiry
        # A formula may test a level beside the spot on its first date, and a check misses what a bump steps right over.
        return float((4 * product.dates[product.dates > 0]).min(initial=product.expiry))

    def _steady_time(self) -> float:
        """Time cannot pass the next date, but for some trades it can go well back before theta changes much."""
        if isinstance(self._product, Barrier):
            return time_to_barrier(self._plan, float(self._deviations[0]), 2.0) / 2
        steady = self._product.averages or isinstance(self._product, European | EarlyExercise)
        return self._product.expiry / 2 if steady else 0.0

    def _path_smoothness(self, axis: Axis) -> Smoothness:
        if is_gaussian(self._plan):
            return Smoothness.SMOOTH
        # Other models switch between schemes, count jumps or absorb paths. But the spot and the rate only add to
        # a logarithm; and the noise that such a model holds back is nearly none on some paths.
        adds = self._plan.dynamics.spec.logarithmic and axis.input in ("spot", "rate")
        return Smoothness.CORNERS if adds else Smoothness.JUMPS


def _payoff_smoothness(plan: Plan, function: str) -> Smoothness:
    product = plan.product
    if function in ("discrete_barrier", "exercise"):
        return Smoothness.JUMPS
    if function == "continuous_barrier":
        # A jump in the last step lands on one side of the barrier or the other, with no time left to blur it.
        leaps = plan.dynamics.spec.jumps or product.market.dividends
        return Smoothness.JUMPS if leaps else Smoothness.CORNERS
    if function in _SMOOTHED and _held_share(plan) > _LEAST_HELD:
        return Smoothness.SMOOTH
    return Smoothness.CORNERS if function in _CONTINUOUS or not product.jump else Smoothness.JUMPS


def _held_share(plan: Plan) -> float:
    """Of the variance at expiry, the share that the payoff integrates out."""
    hold, dynamics = plan.frame.hold, plan.dynamics
    if hold is None:
        return 0.0
    if dynamics.law is None:
        return float(plan.grid.spans @ hold.steps(plan.grid)) / plan.grid.expiry
    final = dynamics.law.of_sum(dynamics.final_cells, np.abs(plan.product.asset_weights()))
    return (final.held / (final.deviation or 1.0)) ** 2
