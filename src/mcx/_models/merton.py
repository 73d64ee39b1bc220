"""Merton's model: gbm with compensated jumps whose logarithm is normal."""

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._models.base import Dynamics, Frame, Hold
from mcx._models.gaussian import GaussianModel, Steps
from mcx._models.gbm import Gbm
from mcx._models.grid import Grid
from mcx._models.jumps import JUMP_TERMS, Jumps
from mcx._models.market import Market
from mcx._models.nonlinear import WATCHED_ORDER, NonlinearModel
from mcx._trades.trade import Trade


class _BetweenJumps(GaussianModel):
    """Unlike gbm it stays in the logarithm when vol is 0, so that jumps can be added to it."""

    name = "merton"
    schemes = ("exact",)
    logarithmic = True

    def __init__(self, trade: Trade, market: Market, jumps: Jumps) -> None:
        super().__init__(trade, market)
        self._jumps = jumps

    def bias_order(self, watched: bool) -> float | None:
        return None

    def _steps(self, grid: Grid) -> Steps:
        variances = self._variances(grid)
        drift = self.market.step_carry(grid) - variances / 2 - self._jumps.compensation(grid)[:, None]
        return Steps(np.ones_like(drift), drift, np.sqrt(variances))


class Merton(NonlinearModel):
    name = "merton"
    required = ("vol", *JUMP_TERMS)
    schemes = ("exact",)
    step_cost = 1.3

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.jumps = Jumps(trade, self.name, market.expiry)
        self._deviation = float(Gbm(trade, market).deviations[0])
        self._diffusion = _BetweenJumps(trade, market, self.jumps)
        self._settle(random=bool(self._deviation or self.jumps), logarithmic=True)

    @property
    def knots(self) -> tuple[float, ...]:
        return self._diffusion.knots

    @property
    def pace(self) -> float:
        return self.jumps.intensity

    def bias_order(self, watched: bool) -> float | None:
        return WATCHED_ORDER if watched and self.jumps else None

    def holdable(self, hold: Hold) -> Hold | None:
        return self._diffusion.holdable(hold)

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        dynamics = self._diffusion.discretise(grid, frame)
        dynamics.spec.jumps = self.jumps.spec(grid, frame)
        dynamics.normal, dynamics.martingale = dynamics.normal and not self.jumps, True
        return dynamics

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        from mcx._closed_forms import merton

        if self.market.dividends:
            return None
        terms = {"forward": self.market.forward, "deviation": self._deviation, **self.jumps.terms}
        return merton.merton(sign=sign, strike=strike, pays=pays, **terms)
