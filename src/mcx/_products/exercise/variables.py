"""The numbers that describe the state to an exercise rule."""

import numpy as np

from mcx._core.specs import Floats
from mcx._models.base import Dynamics
from mcx._products.base import Product
from mcx._products.exercise.rule import Variables
from mcx._products.rainbow import Rainbow

# With more assets than this, a rainbow sees only the leading ones, and a basket sees summaries.
_MOST_SEEN = 5


def state_variables(european: Product, dynamics: Dynamics) -> Variables:
    assets = european.market.assets
    traits = np.zeros((assets, 2))
    if assets > 1:
        assert dynamics.law is not None
        carry = european.market.carry(np.array([european.expiry]))[0]
        traits = np.column_stack([carry, np.linalg.norm(dynamics.law.deviation, axis=0)])
    if isinstance(european, Rainbow):
        return _ranked(european, traits)
    weights = european.asset_weights()
    if assets <= _MOST_SEEN:
        parts = np.delete(np.eye(assets), np.argmax(np.abs(weights)), axis=0)
    else:
        # The sum's drift and vol change as its weight moves among the assets, and as it gathers in some.
        sizes = np.abs(weights * european.market.spots)
        largest = np.eye(assets)[np.argsort(-sizes * traits[:, 1], kind="stable")[:2]]
        parts = np.vstack([(traits - sizes @ traits / (sizes.sum() or 1)).T.round(12) * weights, largest])
    return Variables(np.vstack([european.sign * weights, parts]), len(dynamics.spec.start) - assets, traits)


def _ranked(rainbow: Rainbow, traits: Floats) -> Variables:
    """The leading price and its lead over each of the next. Unlike assets also show which of them lead."""
    ranks = min(len(traits), _MOST_SEEN)
    sums = -rainbow.direction * np.eye(ranks)
    sums[:, 0] = rainbow.direction
    sums[0, 0] = rainbow.sign
    if (traits == traits[0]).all():
        return Variables(sums, 0, traits, rainbow.direction)
    if ranks == 2:
        return Variables(sums, 1, np.eye(2), rainbow.direction)
    return Variables(sums, 4, traits, rainbow.direction)
