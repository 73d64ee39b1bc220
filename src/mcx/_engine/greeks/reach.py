"""How far prices typically move, which sets the scale of every bump."""

import math

import numpy as np

from mcx._core import run
from mcx._core.specs import Floats
from mcx._engine.plan import Plan
from mcx._models.base import Frame
from mcx._models.grid import Grid
from mcx._products.barrier import Barrier

# Of a normal, in standard deviations.
_QUARTILE_RANGE = 1.349


def is_gaussian(plan: Plan) -> bool:
    """Whether the state is linear in the normals, and so smooth in every input."""
    return plan.dynamics.law is not None and not plan.dynamics.spec.jumps


def deviations(plan: Plan) -> Floats:
    """Each asset's standard deviation at expiry, roughly; but no more than it can fall."""
    model = plan.product.model
    spots = np.abs(model.market.spots)
    moves = _gaussian_deviations(plan) if is_gaussian(plan) else _sampled_deviations(plan)
    moves = moves * spots if model.logarithmic else moves
    # An asset that does not move by itself is blurred by those that do.
    moves = np.where(moves > 0, moves, moves.max() or 0.01 * model.scale)
    return moves if model.negative_prices else np.minimum(moves, np.where(spots > 0, spots, np.inf))


def _gaussian_deviations(plan: Plan) -> Floats:
    law = plan.product.model.discretise(Grid.through(plan.product.expiry), Frame()).law
    assert law is not None
    return np.asarray(law.deviation[0])


def _sampled_deviations(plan: Plan) -> Floats:
    """The quartiles look past jumps and heavy tails, which do nothing to smooth the price."""
    plain = Plan(plan.product, plan.grid, frozenset({"sobol", "bridge"}))
    final = run.trace(plain.simulation().job, 0, 0, 1, paths=True)["state"][0, plain.dynamics.final_cells]
    low, high = np.sort(final)[:, [len(final[0]) // 4, 3 * len(final[0]) // 4]].T
    return np.asarray(np.where(high > low, (high - low) / _QUARTILE_RANGE, final.std(axis=1)))


def time_to_barrier(plan: Plan, deviation: float, reach: float) -> float:
    """The first date by which a barrier watched on dates is within `reach` standard deviations; else the expiry."""
    product = plan.product
    if not isinstance(product, Barrier) or product.watched:
        return product.expiry
    spot = product.market.spot
    distance = max(min(spot - product.lower, product.upper - spot), 0.0)
    time = product.expiry * (distance / (reach * deviation)) ** 2
    return float(product.dates[product.dates >= time].min(initial=product.expiry))


def averaging_share(plan: Plan) -> float:
    """The standard deviation of an average, as a share of that of the final price."""
    product = plan.product
    if not product.averages:
        return 1.0
    return math.sqrt(float(product.dates.mean()) / product.expiry if product.dates.any() else 0.5)
