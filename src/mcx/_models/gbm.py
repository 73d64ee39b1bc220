"""Geometric Brownian motion: dS = m S dt + vol S dW."""

import numpy as np

from mcx._closed_forms.vanilla import BLACK, Pays
from mcx._models.base import Dynamics, Frame, Hold
from mcx._models.gaussian import GaussianModel, Steps
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._models.power import power_steps
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

# Beyond this standard deviation of the logarithm, the paths that carry the price overflow.
MOST_DEVIATION = 20.0


class Gbm(GaussianModel):
    name = "gbm"
    required = ("vol",)
    schemes = ("exact", "euler", "milstein")
    several_assets = True

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        if market.assets > 1 and self.scheme != "exact":
            raise TradeError(f"scheme {self.scheme} is for one asset: use exact or auto", "scheme")
        if market.assets > 1 and not all(market.spots):
            raise TradeError(
                "spot lists a price of 0: under gbm each of several assets must be positive", "spot"
            )
        if self.deviations.max() > MOST_DEVIATION:
            raise TradeError(
                f"vol is {self.deviations.max() / market.expiry**0.5:g}, too large to simulate for {market.expiry:g} "
                "years: write 20% as 0.2",
                "vol",
            )
        self.deterministic = self.deterministic or market.spot == 0
        # A certain path is kept as a price, so that one that ends on its strike does so exactly.
        self.logarithmic = self.scheme == "exact" and not self.deterministic

    @property
    def _exact(self) -> bool:
        return self.scheme == "exact" or self.deterministic

    def bias_order(self, watched: bool) -> int | None:
        return None if self._exact else 1

    def holdable(self, hold: Hold) -> Hold | None:
        return super().holdable(hold) if self._exact else None

    def _steps(self, grid: Grid) -> Steps:
        carry = self.market.step_carry(grid)
        if self.deterministic:
            return Steps(np.exp(carry), 0 * carry, 0 * carry)
        variances = self._variances(grid)
        return Steps(np.ones(carry.shape), carry - variances / 2, np.sqrt(variances))

    def discretise(self, grid: Grid, frame: Frame) -> Dynamics:
        if self._exact:
            return super().discretise(grid, frame)
        spec = power_steps(self.market, self.vols[0], 1.0, self.scheme, grid)
        return Dynamics(grid, self._spec(grid, frame, spec), frame)

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        if self.market.dividends:
            return None
        return BLACK[pays](
            sign=sign, forward=self.market.forward, strike=strike, deviation=float(self.deviations[0])
        )
