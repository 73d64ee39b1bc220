"""The pricing equation, which gives theta from gamma or gamma from theta, whichever is the easier to measure."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from mcx._engine.greeks.bumps import DELTA, GAMMA, PRICE, THETA, Derivative
from mcx._engine.greeks.reach import is_gaussian
from mcx._engine.plan import Plan
from mcx._models.base import Frame
from mcx._models.grid import Grid

# Of the quiet time: short enough to see only today's coefficients, long enough to keep their digits.
_INSTANT = 1e-6
# Where the drift carries the price more standard deviations than this, gamma is lost among the other terms.
_MOST_DRIFT = 3.0

Multiples: TypeAlias = dict[Derivative, float]


class Equation(NamedTuple):
    """theta + drift delta + variance gamma / 2 = rate price, with today's coefficients."""

    drift: float
    variance: float
    rate: float

    def theta(self) -> Multiples:
        return {PRICE: self.rate, DELTA: -self.drift, GAMMA: -self.variance / 2}

    def gamma(self) -> Multiples:
        scale = 2 / self.variance
        return {PRICE: scale * self.rate, DELTA: -scale * self.drift, THETA: -scale}

    def shows_gamma(self, expiry: float) -> bool:
        return abs(self.drift) * expiry < _MOST_DRIFT * math.sqrt(self.variance * expiry)


def pricing_equation(plan: Plan, quiet: float) -> Equation | None:
    """None unless the price is a function of one spot and the time alone."""
    model = plan.product.model
    if plan.product.remembers_today or not is_gaussian(plan) or model.market.assets > 1:
        return None
    instant = _INSTANT * quiet
    law = model.discretise(Grid.through(instant), Frame()).law
    assert law is not None
    spot, variance = model.market.spot, law.deviation.item() ** 2 / instant
    drift = ((law.growth.item() - 1) * law.start.item() + law.drift.item()) / instant
    if model.logarithmic:
        drift, variance = spot * (drift + variance / 2), spot * spot * variance
    return Equation(drift, variance, -float(np.log(model.market.discounts(np.array([quiet]))[0])) / quiet)
