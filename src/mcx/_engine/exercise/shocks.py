"""The normals that a hedge may hold."""

import numpy as np

from mcx._core import LANES, run
from mcx._core.specs import Floats
from mcx._engine.plan import Plan
from mcx._products.exercise import EarlyExercise


def shock_directions(product: EarlyExercise, plan: Plan) -> Floats:
    """For one asset: the mix of factors that moves the price, and the one that moves only the rest of the state."""
    spec, steps = plan.dynamics.spec, plan.grid.steps
    if spec.assets > 1 or spec.factors == 1:
        return np.eye(int(spec.assets == 1), spec.factors)
    job = Plan(product.european, plan.grid, frozenset()).simulation().job
    traced = run.trace(job, 0, 0, min(256 // steps + 1, 16), paths=True)
    moves = np.diff(traced["state"].reshape(-1, steps + 1, len(spec.start), LANES)[:, :, :2], axis=1)
    shocks = traced["shocks"][:, : spec.factors * steps].reshape(-1, spec.factors, steps, LANES)
    # Signs alone, so that jumps and dividends do not drown the diffusion.
    pulls = np.einsum("bsrl,bfsl->fr", np.sign(np.nan_to_num(moves)), shocks) / shocks[:, 0].size
    return np.ascontiguousarray(np.linalg.qr(pulls.round(2))[0].T)
