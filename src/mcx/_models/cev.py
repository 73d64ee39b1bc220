"""Constant elasticity of variance: dS = m S dt + vol S^beta dW, absorbed at 0."""

import math

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import Floats, ModelSpec
from mcx._models import curves
from mcx._models.base import Dynamics, Frame, Hold
from mcx._models.gamma import gamma_table
from mcx._models.gaussian import relative_growth
from mcx._models.gbm import Gbm
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._models.nonlinear import WATCHED_ORDER, NonlinearModel
from mcx._models.parameters import single_vol, within
from mcx._models.power import power_steps
from mcx._trades.trade import Curve, Trade

# Nearer to 1 than this, rounding would move the price more than beta does.
_NEARLY_ONE = 1e-8
# The two further factors of an exact step act only in the second order.
EXACT_SHARES = (1.0, 0.03, 0.03)


class Cev(NonlinearModel):
    name = "cev"
    required = ("vol", "beta")
    schemes = ("exact", "euler", "milstein")

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.vol = single_vol(trade)
        self.beta = snapped(within(trade, "beta", self.name, -10, 3))
        # Above 1 the discounted price is a strict local martingale, whose mean falls short of the forward.
        self.risk_neutral = self.beta <= 1
        self._gbm = Gbm(trade, market) if self.beta == 1 else None
        self.step_cost = 7.0 if self.scheme == "exact" and not self._gbm else 2.0
        logarithmic = self._gbm is not None and self._gbm.logarithmic
        self._settle(random=not curves.is_zero(self.vol), logarithmic=logarithmic)

    @property
    def knots(self) -> tuple[float, ...]:
        return super().knots + curves.knots(self.vol)

    def bias_order(self, watched: bool) -> float | None:
        if self.scheme != "exact":
            return 1
        return WATCHED_ORDER if watched and not self._gbm else None

    def holdable(self, hold: Hold) -> Hold | None:
        return self._gbm.holdable(hold) if self._gbm else None

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        if self._gbm:
            return self._gbm.discretise(grid, frame)
        if self.scheme != "exact":
            return Dynamics(grid, power_steps(self.market, self.vol, self.beta, self.scheme, grid), frame)
        deviations = np.sqrt(driftless_variances(self.market, self.vol, self.beta, grid))
        coefficients = np.column_stack([self.market.step_carry(grid), deviations])
        spec = ModelSpec(
            "cev", self.market.spots, coefficients, exact_parameters(self.beta), factors=3, skewed=True
        )
        return Dynamics(grid, spec, frame, martingale=self.risk_neutral, factor_shares=EXACT_SHARES)

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        if self._gbm:
            return self._gbm.european(sign, strike, pays)
        if self.market.dividends or self.beta > 1:
            return None
        # The forward to expiry has no drift, so term structures only change its clock.
        grid = Grid.through(self.market.expiry, self.knots)
        carry = self.market.carry(grid.times)[:, 0]
        variances = driftless_variances(self.market, self.vol, self.beta, grid)
        vol = math.sqrt(variances @ np.exp(2 * (1 - self.beta) * (carry[-1] - carry[:-1])))
        return driftless_european(sign, self.market.forward, strike, vol, self.beta, pays)


def driftless_european(
    sign: int, forward: float, strike: float, vol: float, beta: float, pays: Pays
) -> float:
    """Not discounted. `vol` is that of the whole life, as if it lasted a year."""
    from mcx._closed_forms import cev

    form = {"difference": cev.cev, "cash": cev.cev_cash_digital, "asset": cev.cev_asset_digital}[pays]
    return form(sign=sign, forward=forward, strike=strike, expiry=1.0, carry=0.0, vol=vol, beta=beta)


def snapped(beta: float) -> float:
    return 1.0 if abs(beta - 1) < _NEARLY_ONE else beta


def driftless_variances(market: Market, vol: float | Curve, beta: float, grid: Grid) -> Floats:
    """Each step's vol^2 dt, for the price less the carry that it has earned within the step."""
    carry = market.step_carry(grid)[:, 0]
    return curves.step_variances(vol, grid.times) * relative_growth(2 * (beta - 1) * carry)


def exact_parameters(beta: float) -> Floats:
    """The `cev_parameters` of csrc/models/cev.h."""
    return np.append(beta, gamma_table(0.5 / abs(1 - beta)))
