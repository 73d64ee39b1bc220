"""How far to bump. It depends on how fast the price varies, and on how rough the payoff is on a single path."""

import math
from enum import IntEnum

import numpy as np

from mcx._core import run
from mcx._core.specs import Floats
from mcx._engine.greeks.ageing import quiet_time
from mcx._engine.greeks.bumps import Axis, least_vol
from mcx._engine.greeks.stencils import NARROW, WIDE, Shapes, rounded
from mcx._engine.plan import Plan
from mcx._models.base import Frame
from mcx._models.gaussian import GaussianModel
from mcx._models.grid import Grid
from mcx._trades.trade import Trade

# Steps as shares of an axis's length, by the highest derivative wanted. The narrow ones balance rounding against
# truncation, which leaves each under a millionth. The wide ones are where the search for a step begins.
_NARROW_STEP = {1: 2.0**-23, 2: 2.0**-10}
_WIDE_STEP = {1: 0.08, 2: 0.15}
# Conditioning on less of the time to expiry than this leaves a payoff nearly as sharp as it was.
_LEAST_HELD = 1e-3
# The functions of csrc/payoffs/ that conditioning makes smooth, and those that it leaves with corners.
_SMOOTHED = frozenset({"linear", "geometric"})
_CONTINUOUS = frozenset({"extreme", "continuous_extreme", "conditional_barrier"})
# Of a normal, in standard deviations.
_QUARTILE_RANGE = 1.349


class Smoothness(IntEnum):
    """Of the value on one path: how many derivatives a tiny bump finds without bias."""

    JUMPS = 0
    CORNERS = 1
    SMOOTH = 2


class Widths:
    def __init__(self, trade: Trade, plan: Plan, function: str) -> None:
        """`function` is that of the plan's payoff."""
        self._trade, self._plan = trade, plan
        self._payoff = _payoff_smoothness(plan, function)
        self._deviations = _deviations(plan)
        self.quiet = quiet_time(trade, plan.product)

    def first(self, axis: Axis, order: int) -> tuple[Shapes, float]:
        """The stencils for derivatives up to that order, and their step."""
        narrow = order <= min(self._payoff, self._path_smoothness(axis))
        shapes, steps = (NARROW, _NARROW_STEP) if narrow else (WIDE, _WIDE_STEP)
        return shapes[order], rounded(steps[order] * self.length(axis))

    def length(self, axis: Axis) -> float:
        """The distance along an axis over which the price may change its shape."""
        product = self._plan.product
        if axis.input == "time":
            return self.quiet
        if axis.input == "spot":
            return float(self._deviations[axis.asset])
        moves = self._deviations / np.maximum(np.abs(product.market.spots), self._deviations)
        if axis.input == "rate":
            return float(moves.min()) / product.expiry
        return least_vol(self._trade, axis.asset) or self._typical_vol(axis.asset, float(moves[axis.asset]))

    def _typical_vol(self, asset: int, move: float) -> float:
        product = self._plan.product
        return (move if product.model.logarithmic else float(self._deviations[asset])) / math.sqrt(
            product.expiry
        )

    def _path_smoothness(self, axis: Axis) -> Smoothness:
        dynamics = self._plan.dynamics
        if dynamics.law is not None and not dynamics.spec.jumps:
            return Smoothness.SMOOTH
        # Other models switch between schemes, count jumps or absorb paths. But the spot and the rate only add to
        # a logarithm; and the noise that they hold back is nearly none on some paths.
        return (
            Smoothness.CORNERS
            if dynamics.spec.logarithmic and axis.input in ("spot", "rate")
            else Smoothness.JUMPS
        )


def _payoff_smoothness(plan: Plan, function: str) -> Smoothness:
    product, hold = plan.product, plan.frame.hold
    if function == "discrete_barrier":
        return Smoothness.JUMPS
    if function == "continuous_barrier":
        # A jump in the last step lands on one side of the barrier or the other, with no time left to blur it.
        leaps = plan.dynamics.spec.jumps or product.market.dividends
        return Smoothness.JUMPS if leaps else Smoothness.CORNERS
    if (
        function in _SMOOTHED
        and hold
        and plan.grid.spans @ hold.steps(plan.grid) > _LEAST_HELD * product.expiry
    ):
        return Smoothness.SMOOTH
    return Smoothness.CORNERS if function in _CONTINUOUS or not product.jump else Smoothness.JUMPS


def _deviations(plan: Plan) -> Floats:
    """How far each asset typically moves while it matters to the payoff, but no further than it can fall."""
    product, model = plan.product, plan.product.model
    spots = np.abs(product.market.spots)
    if isinstance(model, GaussianModel) and plan.dynamics.law is not None and not plan.dynamics.spec.jumps:
        law = model.discretise(Grid.through(product.expiry), Frame()).law
        assert law is not None
        moves = law.deviation[0]
    else:
        moves = _sampled_deviations(plan)
    if product.averages and len(product.dates) != 1:
        moves = moves * math.sqrt(
            float(product.dates.mean() if len(product.dates) else product.expiry / 2) / product.expiry
        )
    moves = moves * spots if model.logarithmic else moves
    # An asset that does not move by itself is blurred by those that do.
    moves = np.where(moves > 0, moves, moves.max() or 0.01 * model.scale)
    return moves if model.negative_prices else np.minimum(moves, np.where(spots > 0, spots, np.inf))


def _sampled_deviations(plan: Plan) -> Floats:
    """Of the state at expiry. The quartiles look past jumps and heavy tails, which do nothing to smooth the price."""
    plain = Plan(plan.product, plan.grid, frozenset({"sobol", "bridge"}))
    final = run.trace(plain.simulation().job, 0, 0, 1, paths=True)["state"][0, plain.dynamics.final_cells]
    low, high = np.sort(final)[:, [len(final[0]) // 4, 3 * len(final[0]) // 4]].T
    return np.asarray(np.where(high > low, (high - low) / _QUARTILE_RANGE, final.std(axis=1)))
