"""Greeks of a price that needs no sampling: a stock, a forward, a known payoff, or a market with no volatility."""

import math
from functools import cache

from mcx._core import run
from mcx._engine.exercise import value_with_foresight
from mcx._engine.greeks.ageing import aged_grid, quiet_time
from mcx._engine.greeks.bumps import Axis, Derivative, bumped
from mcx._engine.greeks.reading import Reading
from mcx._engine.greeks.stencils import WIDE, place, rounded
from mcx._engine.plan import Plan, base_grid
from mcx._products.base import Certain, Product
from mcx._products.exercise import EarlyExercise
from mcx._trades.trade import Trade

# As a share of the spot, of the quiet time, or of a rate that grows e-fold by expiry.
_FIRST_STEP = 2.0**-8
_MOST_SHRINKS = 5
# Of a price, as a share of the largest amount in it.
_ROUNDING = 2e-14
# A stencil this close to its cruder self is itself good to rounding.
_AGREEMENT = 1e-6
# Nothing is random, so steps enough to make any bias a matter of rounding cost little.
_STEPS = 2_000


def is_exact(product: Product | Certain) -> bool:
    if isinstance(product, Certain) or product.model.deterministic:
        return True
    if isinstance(product, EarlyExercise):
        return isinstance(product.simplest(), Certain)
    return bool(product.matched_by and _matched_plan(product).control(product.matched_by))


def exact_readings(
    trade: Trade, product: Product | Certain, wanted: list[Derivative]
) -> dict[Derivative, Reading]:
    """Leaves out any derivative that does not exist, because the price has a corner or a jump at this very point."""
    expiry = trade.expiry or 0.0
    if expiry < 0 and trade.product != "stock":
        return dict.fromkeys(wanted, Reading(0.0))
    prices = _Prices(trade, product)
    found = {}
    for derivative in wanted:
        if derivative.axis.input == "vol":
            # Noise adds value at the first order only where the payoff has a corner.
            still = expiry <= 0 or prices.is_smooth(derivative.axis.asset)
            found[derivative] = 0.0 if still else None
        elif expiry > 0 or derivative.axis.input == "spot":
            found[derivative] = prices.derivative(derivative)
        else:
            found[derivative] = 0.0
    return {derivative: Reading(value) for derivative, value in found.items() if value is not None}


class _Prices:
    def __init__(self, trade: Trade, product: Product | Certain) -> None:
        self._trade, self._product = trade, product
        self._spots = trade.spot if isinstance(trade.spot, tuple) else (trade.spot or 0.0,)
        self._price, self._today = cache(self._price_at), self._price_at(Axis("spot"), 0.0)

    def is_smooth(self, asset: int) -> bool:
        axes = (Axis("spot", asset), Axis("rate"))
        return all(self.derivative(Derivative(axis, 2)) is not None for axis in axes)

    def derivative(self, derivative: Derivative) -> float | None:
        axis, order = derivative
        step = rounded(_FIRST_STEP * self._length(axis))
        for _ in range(_MOST_SHRINKS):
            stencil = place(WIDE[2], step, lambda bump: math.isfinite(self._price(axis, bump)))
            if stencil is None:
                break
            value, noise = self._weigh(axis, stencil.weights(order))
            if abs(self._weigh(axis, stencil.check_weights(order))[0]) <= noise + _AGREEMENT * abs(value):
                # The digits that rounding has spoilt are dropped, so that a delta of 1 reads 1. Adding 0 undoes -0.
                return round(value, -math.floor(math.log10(noise))) + 0.0 if abs(value) > noise else 0.0
            step = abs(stencil.step) / 8
        return None

    def _weigh(self, axis: Axis, weights: dict[float, float]) -> tuple[float, float]:
        """The weighted sum of prices, and the most that rounding can have moved it."""
        changes = {bump: self._price(axis, bump) - self._today for bump in weights}
        largest = max(abs(self._today), *map(abs, changes.values()), 1e-200)
        # A price may be the small difference of two large amounts, such as a forward and its strike.
        size = largest + max(map(abs, changes.values())) / (4 * _FIRST_STEP) + abs(self._trade.strike or 0.0)
        total = math.fsum(weight * changes[bump] for bump, weight in weights.items())
        return total, _ROUNDING * size * sum(map(abs, weights.values()))

    def _length(self, axis: Axis) -> float:
        if axis.input == "spot":
            return abs(self._spots[axis.asset]) or 1.0
        if axis.input == "time":
            return quiet_time(self._trade, self._product)
        return 1 / (self._trade.expiry or 1.0)

    def _price_at(self, axis: Axis, bump: float) -> float:
        """NaN where the bump is not allowed."""
        product = bumped(self._trade, self._product, axis, bump)
        if isinstance(product, Certain):
            return product.value
        if product is None:
            return math.nan
        assert isinstance(self._product, Product)
        if isinstance(product, EarlyExercise):
            return product.intrinsic if product.policy else value_with_foresight(product)
        if product.matched_by and (price := product.closed_form()) is not None:
            return price
        if not product.model.deterministic:
            return _matched_price(product)
        grid = base_grid(self._product).with_steps(_STEPS // len(self._spots) if product.bias_order else 1)
        if axis.input == "time":
            grid = aged_grid(grid, self._length(axis), bump)
        return _on_one_path(Plan(product, grid, frozenset()))[0]


def _matched_plan(product: Product) -> Plan:
    return Plan(product, base_grid(product), frozenset({"control"}), (str(product.matched_by),))


def _matched_price(product: Product) -> float:
    """The payoff differs from its control by a constant, which any path shows."""
    plan = _matched_plan(product)
    payoff, control = _on_one_path(plan)
    return payoff - control + plan.simulation().control_means[0]


def _on_one_path(plan: Plan) -> list[float]:
    return list(run.trace(plan.simulation().job, 0, 0, 1)["outputs"][0, :, 0].tolist())
