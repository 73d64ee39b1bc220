"""Where training paths start.

They are spread around the spot, so that the first dates' rules hold nearby too (Rasmussen, 2005), and from there to
a distant strike, which few paths would otherwise reach.
"""

import numpy as np

from mcx._core import draws
from mcx._core.specs import Floats
from mcx._engine.streams import substream
from mcx._models.base import Dynamics
from mcx._products.exercise import EarlyExercise

# Of a logarithm at expiry.
_MOST_DEVIATION = 2.0
# In standard deviations at expiry.
_FARTHEST_STRIKE = 8
# Of the logarithm of any other state, such as a variance.
_OTHER_DEVIATION = 0.1


def dispersed_starts(
    product: EarlyExercise, dynamics: Dynamics, finals: Floats, dispersion: float, key: int, blocks: int
) -> Floats:
    """The state of each block, shaped (blocks, rows, lanes).

    `finals` is a sample of each asset at expiry, and `dispersion` the share of its deviation to spread them by.
    """
    spec = dynamics.spec
    start = np.array(spec.start)[:, None]
    spots, others = start[: spec.assets], start[spec.assets :]
    # From the upper tail, since the lower may be prices that have reached 0.
    middle, upper = np.sort(finals, axis=1)[:, [finals.shape[1] // 2, -finals.shape[1] // 6]].T
    deviations = np.minimum(upper - middle, _MOST_DEVIATION if spec.logarithmic else np.inf)[:, None]
    normals = draws.normals(substream(key, "starts"), 0, blocks, len(start))
    moves = dispersion * deviations * normals[:, : spec.assets]
    if spec.assets == 1 and product.asset_weights()[0] == 1:
        to_strike = product.sign * (dynamics.level(product.strike) - spots)
        beyond = np.clip(to_strike - deviations, 0, _FARTHEST_STRIKE * deviations)
        moves += product.sign * beyond * draws.uniforms(substream(key, "strike"), 0, blocks, 1)
    if not (spec.logarithmic or product.model.negative_prices):
        moves = np.where(moves < 0, spots * np.expm1(moves / (spots + 1e-100)), moves)
    return np.concatenate(
        [spots + moves, others * np.exp(_OTHER_DEVIATION * normals[:, spec.assets :])], axis=1
    )
