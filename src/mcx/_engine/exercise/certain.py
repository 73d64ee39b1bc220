"""Early exercise when there is only one path: the holder sees ahead, and takes the best date."""

import numpy as np

from mcx._core import run
from mcx._engine.plan import Plan, base_grid
from mcx._models.grid import Grid
from mcx._products.exercise import EarlyExercise

# The best time is at an end, at a dividend or where the payment is level, so the error is of the second order.
_STEPS = 20_000


def value_with_foresight(product: EarlyExercise) -> float:
    grid, assets = base_grid(product), product.market.assets
    if product.rights.continuous:
        grid = Grid.through(product.expiry, grid.times, product.model.knots).with_steps(_STEPS // assets)
    plan = Plan(product.european, grid, frozenset())
    state = run.trace(plan.simulation().job, 0, 0, 1, paths=True)["state"][0, :, 0]
    state = state.reshape(grid.steps + 1, -1)[:, :assets]
    prices = np.exp(state) if plan.dynamics.spec.logarithmic else state
    values = product.payments(prices) * product.market.discounts(grid.times)
    if not np.isfinite(values).all():
        raise product.overflow_error()
    if not product.rights.continuous:
        values = values[np.append(grid.nodes(product.rights.times), grid.steps)]
    return float(values.max())
