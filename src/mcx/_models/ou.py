"""The Ornstein-Uhlenbeck process: dS = kappa (theta - S) dt + vol dW."""

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._models.bachelier import BACHELIER
from mcx._models.gaussian import GaussianModel, Steps, relative_growth
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._models.parameters import within
from mcx._trades.notes import Note
from mcx._trades.trade import Trade


class OrnsteinUhlenbeck(GaussianModel):
    name = "ou"
    required = ("vol", "kappa", "theta")
    # The diffusion does not depend on the price, so Milstein's step is Euler's.
    schemes = ("exact", "euler", "milstein")
    negative_prices = True
    risk_neutral = False

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.kappa, self.theta = within(trade, "kappa", self.name, 0), trade.theta or 0.0
        if trade.dividend_yield:
            text = "dividend_yield is filled, but model ou drifts toward theta and does not use it: clear it"
            self.warnings.append(Note(text, "dividend_yield"))

    @property
    def scale(self) -> float:
        variance_kept = float(relative_growth(np.array(-2 * self.kappa * self.market.expiry)))
        deviation = self.deviations[0] * variance_kept**0.5
        return max(abs(self.market.spot), abs(self.theta), deviation) or 1.0

    @property
    def pace(self) -> float:
        return self.kappa

    def bias_order(self, watched: bool) -> int | None:
        if not self.kappa or self.deterministic:
            return None
        return 1 if self.scheme != "exact" else 2 if watched else None

    def _steps(self, grid: Grid) -> Steps:
        if self.scheme == "exact" or self.deterministic:
            return self._exact_steps(grid)
        pull = self.kappa * grid.spans[:, None]
        return Steps(1 - pull, pull * self.theta, np.sqrt(self._variances(grid)))

    def _exact_steps(self, grid: Grid) -> Steps:
        pull = self.kappa * grid.spans[:, None]
        variances = self._variances(grid) * relative_growth(-2 * pull)
        return Steps(np.exp(-pull), -np.expm1(-pull) * self.theta, np.sqrt(variances))

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        if self.market.dividends:
            return None
        grid = Grid.through(self.market.expiry, self.knots)
        remaining = np.exp(-self.kappa * (grid.expiry - grid.times))
        mean = self.theta + (self.market.spot - self.theta) * float(remaining[0])
        deviation = float(np.linalg.norm(self._exact_steps(grid).deviation[:, 0] * remaining[1:]))
        return BACHELIER[pays](sign=sign, forward=mean, strike=strike, deviation=deviation)
