"""Builds the payoffs of csrc/payoffs/ that several products share."""

from typing import NamedTuple

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.base import Dynamics


class Option(NamedTuple):
    """Pays `addition + option_weight max(x, 0) + chance_weight [x > 0] + forward_weight x`, where x is what the
    payoff function observes plus `constant`. The order is that of `option_terms` in csrc/payoffs/option.h."""

    addition: float = 0.0
    option_weight: float = 0.0
    chance_weight: float = 0.0
    forward_weight: float = 0.0
    constant: float = 0.0
    deviation: float = 0.0


def option_on(sign: int, strike: float, pays: Pays, amount: float) -> Option:
    """`amount` of a call or put on X, for a payoff function that observes sign X."""
    if pays == "difference":
        return Option(option_weight=amount, constant=-sign * strike)
    if pays == "cash":
        return Option(chance_weight=amount, constant=-sign * strike)
    return Option(option_weight=sign * amount, chance_weight=strike * amount, constant=-sign * strike)


def linear(
    dynamics: Dynamics, option: Option, cells: Integers | list[int], weights: Floats | list[float]
) -> PayoffSpec:
    """An option on a weighted sum of prices."""
    hold = dynamics.frame.hold
    if hold is None:
        return PayoffSpec("linear", option, cells, weights, (0,))
    if len(cells) == 1 or not dynamics.spec.logarithmic:
        deviation = dynamics.held_deviation(cells, [1.0] if dynamics.spec.logarithmic else weights)
        return PayoffSpec("linear", option._replace(deviation=deviation), cells, weights, (0,))
    # Held noise scales all later prices of the moving assets alike, so any one of them tells its size.
    nodes, assets = np.divmod(cells, len(dynamics.spec.start))
    moving = nodes > np.argmax(hold.steps(dynamics.grid))
    if hold.assets:
        moving &= np.array(hold.assets)[assets]
    order = np.argsort(moving, kind="stable")
    cells, weights = np.asarray(cells, np.int32)[order], np.asarray(weights)[order]
    option = option._replace(deviation=dynamics.held_deviation(cells[-1:], [1.0]))
    return PayoffSpec("linear", option, cells, weights, (len(moving) - int(moving.sum()),))
