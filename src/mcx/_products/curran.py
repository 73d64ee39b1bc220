"""An option on a sum of lognormal prices, less the same payment made when their geometric mean is in the money.

That payment's mean is exact, and the two differ only where the sum is near the strike: Curran (1994), "Valuing Asian
and portfolio options by conditioning on the geometric mean price".
"""

import math

import numpy as np

from mcx._closed_forms.vanilla import normal_cdf
from mcx._core import draws
from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.base import Dynamics
from mcx._models.market import Market
from mcx._products.base import Remainder
from mcx._products.payoffs import option_on

# In standard deviations of the geometric mean's logarithm.
_FARTHEST_GATE = 8.0


def curran_remainder(
    market: Market, dynamics: Dynamics, cells: Integers, weights: Floats, sign: int, strike: float
) -> Remainder | None:
    """The cells are in order of time, and the held noise moves alike all that are after today."""
    law = dynamics.law
    if law is None or not (dynamics.normal and dynamics.spec.logarithmic) or weights.min() <= 0:
        return None
    forwards = market.forwards(dynamics.grid.times)
    means = weights * forwards.take(cells)
    if today := int(cells.searchsorted(market.assets)):
        strike -= float(means[:today].sum())
        cells, weights, means = cells[today:], weights[today:], means[today:]
    if strike <= 0 or len(cells) < 2:
        return None
    powers = means / (total := float(means.sum()))
    logarithm = law.of_sum(cells, powers)
    deviation, held = logarithm.deviation, logarithm.held
    if not (held > 0 and 1e-4 < deviation < 2):
        return None
    # What a standard deviation of the geometric mean's logarithm adds to that of each price.
    lifts = (law.covariances_with(logarithm).take(cells) + held * held) / deviation
    gate = math.log(strike / total) / deviation + deviation / 2
    if not (abs(gate) < _FARTHEST_GATE and lifts.min() > 0):
        return None
    # The gate is best where the sum is expected to equal the strike. Newton's first step comes close enough.
    parts = means * np.exp(lifts * (gate - lifts / 2))
    expected, slope = float(parts.sum()), float(parts @ lifts)
    gate += math.log(strike / expected) * expected / slope
    variances = 2 * (np.log(forwards) - law.means()).take(cells) - lifts * lifts
    if not _lies_at_gate(variances, lifts, parts / expected, gate):
        return None
    paid = strike * normal_cdf(-sign * gate)
    known = sign * market.discount * (float(means @ draws.apply("normal_cdf", sign * (lifts - gate))) - paid)
    # The difference is the same for a call and a put, and cancels least for the one that is out of the money.
    side = 1 if gate > 0 else -1
    option = option_on(side, strike, "difference", market.discount)._replace(addition=known, deviation=held)
    terms = (*option, side, logarithm.mean + gate * deviation)
    payoff = PayoffSpec("curran", terms, cells, np.concatenate([side * weights, powers]))
    return Remainder(payoff, known, market.discount * paid, logarithm.exposure / deviation, gate)


def _lies_at_gate(variances: Floats, lifts: Floats, shares: Floats, gate: float) -> bool:
    """Whether the remainder's weight is near the likeliest path through the gate, around which paths will be drawn.
    `variances` are those of the prices about their geometric mean, and `shares` their parts of the sum there."""
    lift, scatter, widest = float(lifts @ shares), float(variances @ shares), float(variances.max())
    if not 1e-12 < widest < 0.64:
        return False
    # Prices that scatter widely can carry the sum over the strike singly, and the sooner the higher that is.
    bend, out = scatter / lift, max(gate, 0.0)
    # Far from the money, unequal lifts turn the sum's boundary away from the gate.
    turn = gate**4 * (float((lifts * lifts) @ shares) - lift * lift) * scatter / lift**2
    return bend <= 0.5 and bend * out <= 0.3 and widest * out * out <= 1 and turn <= 1
