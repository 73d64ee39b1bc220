"""Control variates whose means are exact for the paths as they are simulated."""

import math

import numpy as np

from mcx._closed_forms.vanilla import BLACK, Pays
from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.bachelier import BACHELIER
from mcx._models.base import Control, Dynamics, Model
from mcx._models.law import Normal
from mcx._products.payoffs import Option, linear, option_on


def mean_of_sum(
    model: Model, dynamics: Dynamics, cells: Integers | list[int], weights: Floats | list[float]
) -> float | None:
    """The mean of a weighted sum of simulated prices, where it is known."""
    if dynamics.normal and dynamics.law is not None and not dynamics.spec.logarithmic:
        return dynamics.law.of_sum(cells, weights).mean
    if model.market.dividends or not (dynamics.normal or dynamics.martingale):
        return None
    if (
        len(cells) == 1
        and cells[0] == dynamics.final_cells[0]
        and dynamics.grid.expiry == model.market.expiry
    ):
        return model.market.forward * float(weights[0])
    nodes, assets = np.divmod(cells, len(dynamics.spec.start))
    return float(np.vdot(model.market.forwards(dynamics.grid.times)[nodes, assets], weights))


def sum_control(
    model: Model, dynamics: Dynamics, cells: Integers | list[int], weights: Floats | list[float]
) -> Control | None:
    """A weighted sum of prices, discounted from expiry."""
    mean = mean_of_sum(model, dynamics, cells, weights)
    if mean is None or not len(cells):
        return None
    discount = model.market.discount
    return Control(linear(dynamics, Option(forward_weight=discount), cells, weights), discount * mean)


def european_control(model: Model, dynamics: Dynamics, sign: int, strike: float) -> Control | None:
    cells, discount = dynamics.final_cells, model.market.discount
    mean: float | None
    if dynamics.normal and dynamics.law is not None:
        mean = option_on_normal(dynamics.law.of_sum(cells, [1.0]), dynamics.spec.logarithmic, sign, strike)
    else:
        mean = model.european(sign, strike, "difference") if model.bias_order(watched=False) is None else None
    if mean is None:
        return None
    return Control(
        linear(dynamics, option_on(sign, strike, "difference", discount), cells, [sign]), discount * mean
    )


def option_on_normal(
    x: Normal, logarithmic: bool, sign: int, strike: float, pays: Pays = "difference"
) -> float:
    """The mean payoff of a call or put on X, where X or its logarithm is `x`."""
    deviation = x.deviation
    forward = math.exp(x.mean + deviation**2 / 2) if logarithmic else x.mean
    return (BLACK if logarithmic else BACHELIER)[pays](
        sign=sign, forward=forward, strike=strike, deviation=deviation
    )


def geometric_payoff(
    dynamics: Dynamics,
    option: Option,
    cells: Integers,
    powers: Floats,
    weight: float,
    final_weight: float = 0.0,
) -> PayoffSpec:
    """An option on `weight` times a product of powers of prices, plus `final_weight` times the price at expiry."""
    moving = (dynamics.final_cells, [1.0]) if final_weight else (cells, powers)
    option = option._replace(deviation=dynamics.held_deviation(*moving))
    return PayoffSpec("geometric", (*option, weight, final_weight), cells, powers)
