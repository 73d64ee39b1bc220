"""Euler and Milstein steps in the price itself, for a diffusion of vol S^beta."""

import numpy as np

from mcx._core.specs import ModelSpec
from mcx._models import curves
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._trades.trade import Curve


def power_steps(market: Market, vol: float | Curve, beta: float, scheme: str, grid: Grid) -> ModelSpec:
    coefficients = np.column_stack(
        [1 + market.step_carry(grid), np.sqrt(curves.step_variances(vol, grid.times))]
    )
    return ModelSpec("power", market.spots, coefficients, (beta, beta / 2 if scheme == "milstein" else 0.0))
