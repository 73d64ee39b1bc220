"""Theta from the pricing equation, for trades whose next date is too near to bump the time well."""

from typing import NamedTuple

import numpy as np

from mcx._engine.plan import Plan
from mcx._models.base import Frame
from mcx._models.grid import Grid

# Of the quiet time: short enough to see only today's coefficients, long enough to keep their digits.
_INSTANT = 1e-5


class Decay(NamedTuple):
    """Theta is the sum of these multiples of the price, delta and gamma."""

    price: float
    delta: float
    gamma: float


def pricing_equation(plan: Plan, quiet: float) -> Decay | None:
    """theta = rate price - drift delta - variance gamma / 2, where the price is a function of the spot alone."""
    product, model, dynamics = plan.product, plan.product.model, plan.dynamics
    if product.remembers_today or dynamics.law is None or dynamics.spec.jumps or model.market.assets > 1:
        return None
    instant = _INSTANT * quiet
    law = model.discretise(Grid.through(instant), Frame()).law
    assert law is not None
    spot, variance = model.market.spot, law.deviation.item() ** 2 / instant
    drift = ((law.growth.item() - 1) * law.start.item() + law.drift.item()) / instant
    if model.logarithmic:
        drift, variance = spot * (drift + variance / 2), spot * spot * variance
    rate = -float(np.log(model.market.discounts(np.array([quiet]))[0])) / quiet
    return Decay(rate, -drift, -variance / 2)
