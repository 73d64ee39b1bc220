"""Duan's GARCH(1,1), on days of 1/252 of a year counted from today.

Within a day the variance is constant and the logarithm is a Brownian motion, so a date need not be a whole day.
"""

import math

import numpy as np

from mcx._core.specs import Floats, ModelSpec
from mcx._models import curves
from mcx._models.base import Dynamics, Frame
from mcx._models.grid import SAME_DATE, Grid
from mcx._models.market import Market
from mcx._models.nonlinear import NonlinearModel
from mcx._models.parameters import within
from mcx._trades.notes import Note, TradeError
from mcx._trades.trade import Curve, Trade

DAYS = 252
_MOST_YEARS = 1000
# A daily variance of 1 is a yearly vol of 1,587%.
_MOST_OMEGA = 1.0


class Garch(NonlinearModel):
    name = "garch"
    required = ("vol", "garch_omega", "garch_alpha", "garch_beta")
    optional = ("garch_lambda",)
    schemes = ("exact",)
    step_cost = 1.8
    tick = 1 / DAYS

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        (vol,) = curves.for_each_asset(trade.vol or 0.0, 1, "vol")
        if isinstance(vol, Curve):
            raise TradeError(
                "vol is a term structure, but under garch it is the first day's: give one number", "vol"
            )
        if market.expiry > _MOST_YEARS:
            raise TradeError(
                f"expiry is {market.expiry:g} years: under garch the limit is {_MOST_YEARS}", "expiry"
            )
        self.vol, self.price_of_risk = vol, trade.garch_lambda or 0.0
        self.omega = within(trade, "garch_omega", self.name, 0, _MOST_OMEGA)
        self.alpha, self.beta = (within(trade, name, self.name, 0) for name in ("garch_alpha", "garch_beta"))
        self._settle(random=bool(vol or (self.omega and market.expiry * DAYS > 1)), logarithmic=True)
        persistence = self.alpha * (1 + self.price_of_risk**2) + self.beta
        if persistence > 1 and math.log(persistence) * DAYS * market.expiry > math.log(10):
            text = (
                f"garch_alpha (1 + garch_lambda^2) + garch_beta is {persistence:.6g}, so the mean variance grows more "
                "than tenfold before expiry: check them, as a stationary model has less than 1"
            )
            self.warnings.append(Note(text, "garch_beta"))

    @property
    def dates(self) -> Floats:
        return np.arange(1, self.market.expiry * DAYS) / DAYS

    def bias_order(self, watched: bool) -> int | None:
        return None

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        whole_days = np.floor((grid.times + 2 * SAME_DATE * grid.expiry) * DAYS)
        coefficients = np.column_stack(
            [self.market.step_carry(grid), grid.spans, np.sqrt(grid.spans * DAYS), np.diff(whole_days)]
        )
        start = (math.log(self.market.spot), self.vol**2, 0.0)
        parameters = (self.omega * DAYS, self.alpha, self.beta, self.price_of_risk)
        return Dynamics(grid, ModelSpec("garch", start, coefficients, parameters), frame, martingale=True)
