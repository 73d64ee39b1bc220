"""The error of the time step: measured on coupled fine and coarse paths, and brought within the tolerance."""

import math
from typing import NamedTuple

import numpy as np

from mcx._engine.choose import make_plan
from mcx._engine.estimate import output_estimates
from mcx._engine.plan import MOST_COORDINATES, Plan, base_grid, check_size, step_order
from mcx._engine.sample import Sample, first_size
from mcx._engine.stopping import Goal
from mcx._engine.tilt import known_tilt, search_tilt
from mcx._engine.workers import Runner
from mcx._models.grid import Grid
from mcx._products.base import Product
from mcx._trades.trade import Trade

# The share of the tolerance that the estimated bias may take.
_BIAS_SHARE = 0.7
_FIRST_STEPS, _MOST_STEPS = 4, 8192
# In steps of gbm, for each set of grids.
_MOST_WORK = 4e8


class Stepping(NamedTuple):
    grid: Grid
    bias: float = 0.0


class _Differences(NamedTuple):
    """The price on a grid, and what halving its steps adds, then halving them again."""

    price: float
    first: float
    second: float
    first_error: float
    second_error: float


def choose_steps(trade: Trade, product: Product, goal: Goal, key: int, runner: Runner) -> Stepping:
    check_size(trade.steps or 0, product.market.assets)
    grid, order = base_grid(product).with_steps(trade.steps or 1), step_order(product)
    if order is None:
        return Stepping(grid)
    if trade.steps:
        return Stepping(grid, _bias_of(product, grid, order, goal, key, runner))
    grid = grid.with_steps(_FIRST_STEPS)
    most = min(max(_MOST_STEPS, 4 * grid.steps), MOST_COORDINATES // product.market.assets)
    while True:
        found = _measure(product, grid, goal, key, runner)
        allowed, ratio = _BIAS_SHARE * goal.tolerance(found.price), 2.0**order
        # The halved grid's bias, from each difference: one of them may be small by chance.
        bias = max(abs(found.second) + found.second_error, (abs(found.first) - found.first_error) / ratio**2)
        bias *= ratio / (ratio - 1)
        if (coarse := bias + abs(found.first) + found.first_error) <= allowed:
            return Stepping(grid, coarse)
        pieces = max(math.ceil(2 * min(bias / allowed, 1e9) ** (1 / order)), 2) if allowed else 2
        if pieces <= 8 or 16 * grid.steps > most:
            pieces = min(pieces, max(most // grid.steps, 2))
            return Stepping(grid.split(pieces), bias * (2 / pieces) ** order)
        grid = grid.split(4 if pieces > 16 else 2)


def _bias_of(product: Product, grid: Grid, order: int, goal: Goal, key: int, runner: Runner) -> float:
    check_size(4 * grid.steps, product.market.assets)
    found = _measure(product, grid, goal, key, runner)
    remainder = abs(found.second) / (math.pow(2, order) - 1)
    return abs(found.first + found.second) + remainder + math.hypot(found.first_error, found.second_error)


def _measure(product: Product, grid: Grid, goal: Goal, key: int, runner: Runner) -> _Differences:
    plan = _aimed(make_plan(Trade(), product, grid.split(4)).with_controls(()), key, runner)
    legs = [plan.coarse_leg(grid), plan.coarse_leg(grid.split(2)), plan.leg()]
    combination = np.array([[0.0, 0, 1], [-1, 1, 0], [0, -1, 1]])
    simulation = plan.simulation_of(legs, combination, (plan.tilt.centre, 0, 0))
    sample = Sample(simulation, key, runner, first_size(simulation))
    while True:
        values, errors = output_estimates(sample)
        if not np.isfinite(values).all():
            raise product.overflow_error()
        clear = errors[2] <= max(abs(values[2]) / 4, goal.tolerance(values[0]) / 8)
        if clear or 2 * sample.work > _MOST_WORK or (goal.paths and 8 * sample.paths > goal.paths):
            return _Differences(*values.tolist(), *errors[1:].tolist())
        sample.grow_to(2 * sample.size.count)


def _aimed(plan: Plan, key: int, runner: Runner) -> Plan:
    """Far out of the money, both grids would otherwise pay nothing, and seem to agree."""
    tilt = known_tilt(plan) or search_tilt(plan, key, runner)
    return plan.with_tilt(tilt) if np.abs(tilt.shift).max() > 1 else plan
