"""The error of the time step: how large it is, and how many steps bring it within the tolerance.

It is measured on coarse grids, where it is large enough to see cheaply, and carried to finer ones by the power of
the step with which it falls, taken a little lower than the scheme's.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from typing import NamedTuple

from mcx._engine.halving import Halvings
from mcx._engine.plan import MOST_COORDINATES, Plan, base_grid, check_size, step_order
from mcx._engine.stopping import DEFAULT_MOST_WORK, Goal
from mcx._engine.workers import Runner
from mcx._models.grid import Grid
from mcx._products.base import Product
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

# The share of the tolerance that the bias may take.
_BIAS_SHARE = 0.9
# Standard errors added to each measured difference.
_CAUTION = 1.5
# The share of a scheme's order that is relied on, and the least order that is ever assumed.
_ORDER_SHARE, _LEAST_ORDER = 0.85, 0.5
# How many times smaller than on the finest measured grid a bias may be inferred to be.
_MOST_INFERRED = 12.0
_FIRST_STEPS, _MOST_FIRST_STEPS, _MOST_STEPS = 4, 256, 8192
# The study stops growing at this share of the work that it expects the main run to take.
_WORK_SHARE = 0.25
# In steps of gbm: what is always worth spending to report the bias of given steps.
_SMALL_WORK = 2e7
_LEAST_PATHS = 2048
# A trade with fewer dates stands in for one with many only with this much to spare.
_STAND_IN_MARGIN = 3.0


class Stepping(NamedTuple):
    grid: Grid
    bias: float = 0.0


def choose_steps(trade: Trade, product: Product, goal: Goal, key: int, runner: Runner) -> Stepping:
    """The grid for the trade's `steps`, or else one whose bias is within the tolerance, and a bound on that bias."""
    check_size(trade.steps or 0, product.market.assets)
    grid, order = base_grid(product).with_steps(trade.steps or 1), step_order(product)
    if order is None or _is_mean_of_martingale(product, grid):
        return Stepping(grid)
    study = _Study(product, order, goal, key, runner)
    if (bias := study.bias_between_many_dates(grid)) is not None:
        return Stepping(grid, bias)
    return Stepping(grid, study.bias_of(grid)) if trade.steps else study.refine(grid)


def _is_mean_of_martingale(product: Product, grid: Grid) -> bool:
    linear = product.matched_by == "final_price" and not product.market.dividends
    return linear and Plan(product, grid, frozenset()).dynamics.martingale


class _Bound(NamedTuple):
    """The bias on a measured grid with each step cut into some pieces, with `caution` standard errors added."""

    found: Halvings
    order: float
    caution: float = _CAUTION

    @property
    def power(self) -> float:
        """The order that is relied on: less than the scheme's, and less still if the halvings show that."""
        first, second = self.found.first.size(_CAUTION), self.found.second.size(-_CAUTION)
        seen = math.log2(first / second) if first and second else math.inf
        return max(min(_ORDER_SHARE * self.order, seen), _LEAST_ORDER)

    @property
    def remainder(self) -> float:
        """What all further halvings would add. Either measured one may be small by chance, so both have a say."""
        first, second = self.found.first.size(self.caution), self.found.second.size(self.caution)
        return max(second, first / math.pow(2, self.order)) / (math.pow(2, self.power) - 1)

    def at(self, pieces: float) -> float:
        first, second = self.found.first, self.found.second
        if pieces >= 4:
            return self.remainder * math.pow(4 / pieces, self.power)
        if pieces >= 2:
            return (self.remainder + second.size(self.caution)) * math.pow(2 / pieces, self.power)
        noise = self.caution * math.hypot(first.error, second.error)
        return self.remainder + abs(first.value + second.value) + noise

    def pieces_for(self, allowed: float) -> int:
        for pieces in (1, 2, 3, 4):
            if self.at(pieces) <= allowed:
                return pieces
        return math.ceil(4 * math.pow(min(self.remainder / (allowed or 1e-300), 1e9), 1 / self.power))


class _Study(NamedTuple):
    product: Product
    order: float
    goal: Goal
    key: int
    runner: Runner

    @property
    def _first_steps(self) -> int:
        """Longer steps than the model's own time scale say nothing about shorter ones."""
        wanted = math.ceil(min(self.product.model.pace * self.product.expiry, _MOST_FIRST_STEPS))
        return max(wanted, _FIRST_STEPS)

    def refine(self, grid: Grid) -> Stepping:
        found = self._first_halvings(grid.with_steps(self._first_steps))
        most = min(max(_MOST_STEPS, 4 * grid.steps), MOST_COORDINATES // self.product.market.assets)
        while True:
            bound, allowed, steps = _Bound(found, self.order), self._allowed(found), found.grid.steps
            pieces = min(bound.pieces_for(allowed), most // steps)
            clear = bound._replace(caution=-_CAUTION)
            worth_more = pieces > 1 and found.work < _WORK_SHARE * self._main_work(found, pieces * steps)
            # The bias itself, not the noise in its measure, is what calls for most of the steps.
            far = clear.remainder > _MOST_INFERRED * allowed or bound.power < _ORDER_SHARE * self.order / 1.3
            dear = pieces > 8 and 2 * clear.remainder > bound.remainder and worth_more
            if pieces > 4 and (far or dear) and 8 * steps <= most and found.work < DEFAULT_MOST_WORK / 16:
                found = self._halvings(found.grid.split(2))
            elif worth_more and bound._replace(caution=0.0).pieces_for(allowed) < 0.85 * pieces:
                found.double()
            else:
                # A short run may as well take the finest measured grid. Its noise is well under the tolerance, so
                # a bias that came and went with the seed's choice of steps would be most of its spread.
                if self._main_work(found, 4 * steps) <= found.work:
                    pieces = max(pieces, min(4, most // steps))
                return Stepping(found.grid.split(pieces), bound.at(pieces))

    def bias_of(self, grid: Grid) -> float:
        """Of steps that the user chose. Many are measured by way of fewer, and then themselves if that is cheap."""
        coarse = base_grid(self.product).with_steps(max(2 * self._first_steps, round(_fineness(grid)) // 16))
        pieces, inferred = _fineness(grid) / _fineness(coarse), math.inf
        if pieces >= 4:
            with suppress(TradeError):
                found = self._halvings(coarse)
                inferred = self._sharpened(found, grid, lambda bound: bound.at(pieces))
                own_work = pieces * found.work * _LEAST_PATHS / found.paths
                too_large = 4 * grid.steps * self.product.market.assets > MOST_COORDINATES
                if (
                    too_large
                    or own_work > self._affordable(found, grid)
                    or inferred < self._negligible(found)
                ):
                    return inferred
        check_size(4 * grid.steps, self.product.market.assets)
        return min(inferred, self._own_bias(grid))

    def _own_bias(self, grid: Grid) -> float:
        found = self._halvings(grid)
        bias = self._sharpened(found, grid, lambda bound: bound.at(1))
        if _fineness(grid) >= self._first_steps:
            return bias
        # Steps this long follow no order yet, so two more halvings are measured.
        finer = self._halvings(grid.split(4))
        self._sharpened(finer, grid, lambda bound: bound.at(1))
        parts = (found.first, found.second, finer.first, finer.second)
        noise = _CAUTION * math.hypot(*(part.error for part in parts))
        return abs(sum(part.value for part in parts)) + noise + _Bound(finer, self.order).remainder

    def bias_between_many_dates(self, grid: Grid) -> float | None:
        """Where the trade's own dates make the steps short enough, the same trade on a few dates shows it cheaply.
        None if it does not."""
        if len(self.product.dates) < 4 * self._first_steps:
            return None
        thinned = copy(self.product)
        thinned.dates = self.product.dates[:0]
        coarse = base_grid(thinned).with_steps(2 * self._first_steps)
        pieces = _fineness(grid) / _fineness(coarse)
        if pieces < 4 or len(self.product.dates) < 2 * coarse.steps:
            return None
        thinned.dates = coarse.times[coarse.nodes(self.product.dates)]
        try:
            found = self._replace(product=thinned)._halvings(coarse)
        except TradeError:
            return None
        while (bound := _Bound(found, self.order)).at(pieces) * _STAND_IN_MARGIN > self._allowed(found):
            hopeless = bound._replace(caution=-_CAUTION).at(pieces) * _STAND_IN_MARGIN > self._allowed(found)
            if hopeless or found.work > self._main_work(found, grid.steps):
                too_many = 4 * grid.steps * self.product.market.assets > MOST_COORDINATES
                return bound.at(pieces) * _STAND_IN_MARGIN if too_many else None
            found.double()
        return bound.at(pieces) * _STAND_IN_MARGIN

    def _sharpened(self, found: Halvings, grid: Grid, read: Callable[[_Bound], float]) -> float:
        """Samples until noise is a small part of the bound, or the bound is too small to matter."""
        while True:
            bound = _Bound(found, self.order)
            bias = read(bound)
            sharp = bias <= max(1.25 * read(bound._replace(caution=0.0)), self._negligible(found))
            if sharp or 2 * found.work > self._affordable(found, grid):
                return bias
            found.double()

    def _halvings(self, grid: Grid) -> Halvings:
        return Halvings(self.product, grid, self.key, self.runner)

    def _first_halvings(self, grid: Grid) -> Halvings:
        """An explicit step can overflow just because it is long."""
        while grid.steps < _MOST_FIRST_STEPS:
            with suppress(TradeError):
                return self._halvings(grid)
            grid = grid.split(4)
        return self._halvings(grid)

    def _allowed(self, found: Halvings) -> float:
        least = found.price.size(-2) - found.second.size(0)
        return _BIAS_SHARE * self.goal.tolerance(max(least, found.price.size(0) / 2))

    def _negligible(self, found: Halvings) -> float:
        """A quarter of the standard error that the main run is likely to have."""
        return 0.25 * found.price.error * math.sqrt(found.paths / self._main_paths(found))

    def _affordable(self, found: Halvings, grid: Grid) -> float:
        return max(self._main_work(found, grid.steps), _SMALL_WORK)

    def _main_paths(self, found: Halvings) -> float:
        if self.goal.paths:
            return self.goal.paths
        shortfall = min(found.price.error / (self.goal.tolerance(found.price.value) or 1e-300), 1e6)
        return max(min(found.paths * shortfall**2, self.goal.max_paths or math.inf), _LEAST_PATHS)

    def _main_work(self, found: Halvings, steps: int) -> float:
        """What the main run is likely to take on that many steps. The study takes 1 + 2 + 4 for each of its own."""
        per_step = found.work / (found.paths * 7 * found.grid.steps)
        return min(self._main_paths(found) * steps * per_step, DEFAULT_MOST_WORK / 2)


def _fineness(grid: Grid) -> float:
    """How many of its longest step make up the life."""
    return round(grid.expiry / float(grid.spans.max()), 6)
