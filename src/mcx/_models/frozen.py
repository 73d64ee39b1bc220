"""Stands in for any model when there is no time left for it to act."""

import numpy as np

from mcx._models.base import Model
from mcx._models.gaussian import GaussianModel, Steps
from mcx._models.grid import Grid
from mcx._trades.trade import Trade


class Frozen(GaussianModel):
    name = "frozen"
    required = ()
    schemes = ("exact",)
    several_assets = True
    negative_prices = True

    def __init__(self, model: Model) -> None:
        super().__init__(Trade(correlation=(0.0,)), model.market)
        self.warnings = model.warnings

    def bias_order(self, watched: bool) -> int | None:
        return None

    def _steps(self, grid: Grid) -> Steps:
        zeros = np.zeros((grid.steps, self.market.assets))
        return Steps(zeros + 1, zeros, zeros)
