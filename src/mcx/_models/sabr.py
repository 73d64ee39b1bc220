"""SABR: the forward to expiry follows dF = a F^beta dW, absorbed at 0, with da = vol_of_vol a dZ."""

import math

import numpy as np
from numpy.typing import NDArray

from mcx._closed_forms.vanilla import BLACK, Pays
from mcx._core.specs import Floats, ModelSpec
from mcx._models import curves
from mcx._models.base import KEPT, Dynamics, Frame, Hold, after_dividends
from mcx._models.cev import EXACT_SHARES, driftless_european, exact_parameters, snapped
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._models.nonlinear import WATCHED_ORDER, NonlinearModel, held_steps
from mcx._models.parameters import single_vol, within
from mcx._trades.notes import Note
from mcx._trades.trade import Trade

# Of the volatility's logarithm at expiry. Beyond it, a positive rho moves part of the mean out of any sample's reach.
_MOST_WANDER = 2.0


class Sabr(NonlinearModel):
    name = "sabr"
    required = ("vol", "beta", "vol_of_vol", "rho")
    schemes = ("auto", "euler")

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.vol = single_vol(trade)
        self.beta = snapped(within(trade, "beta", self.name, 0, 1))
        self.vol_of_vol = within(trade, "vol_of_vol", self.name, 0, 20)
        self.rho = within(trade, "rho", self.name, -1, 1)
        logarithmic = self.beta == 1 and self.scheme == "auto"
        self._settle(random=not curves.is_zero(self.vol), logarithmic=logarithmic)
        if not self.vol_of_vol:
            # Any correlation then gives the same law. These make the step exact, and leave noise to simulate.
            self.rho = KEPT if self.logarithmic else 0.0
        bounded = trade.type == "put" or trade.product == "touch"
        if self.rho > 0 and self.vol_of_vol * math.sqrt(market.expiry) > _MOST_WANDER and not bounded:
            text = (
                f"rho is {self.rho:g} and vol_of_vol {self.vol_of_vol:g}, so paths too rare to sample carry part of "
                "the forward, and the price and its error may be understated: price the put, and use parity"
            )
            self.warnings.append(Note(text, "rho"))
        self.step_cost = 5.0 if self.logarithmic or self.scheme == "euler" else 16.0

    @property
    def knots(self) -> tuple[float, ...]:
        return super().knots + curves.knots(self.vol)

    @property
    def pace(self) -> float:
        return 2 * self.vol_of_vol**2

    def bias_order(self, watched: bool) -> float | None:
        if self.scheme == "euler":
            return 1
        if not self.vol_of_vol and (self.logarithmic or not watched):
            return None
        return WATCHED_ORDER if watched else 2

    def holdable(self, hold: Hold) -> Hold | None:
        if not self.logarithmic or hold.first_coordinate or abs(self.rho) == 1:
            return None
        return after_dividends(hold, self.market)

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        market, held = self.market, held_steps(grid, frame)
        # The steps move the forward, but the state is the price, from which it differs by the carry still to come.
        to_come = math.log(market.forward / market.spot) - market.carry(grid.times[:-1])[:, 0]
        deviations = np.sqrt(curves.step_variances(self.vol, grid.times)) * np.exp((self.beta - 1) * to_come)
        wander = self.vol_of_vol * np.sqrt(grid.spans)
        coefficients = np.column_stack(
            [market.step_carry(grid), held, deviations, wander, np.full(grid.steps, self.rho)]
        )
        if self.scheme == "euler":
            spec = ModelSpec("sabr_euler", (market.spot, 1.0), coefficients, (self.beta,), factors=2)
            return Dynamics(grid, spec, frame)
        if self.logarithmic:
            return Dynamics(grid, self._lognormal_spec(coefficients, held), frame, martingale=True)
        parameters = exact_parameters(self.beta)
        spec = ModelSpec("sabr", (market.spot, 1.0), coefficients, parameters, factors=5, skewed=True)
        # The volatility's factor, the price's three, and the one that splits the volatility's step.
        vol_share = 1.0 if self.vol_of_vol else 1e-9
        shares = (vol_share, *EXACT_SHARES, 0.03 * vol_share)
        return Dynamics(grid, spec, frame, martingale=True, factor_shares=shares)

    def _lognormal_spec(self, coefficients: Floats, held: NDArray[np.bool_]) -> ModelSpec:
        start = [math.log(self.market.spot), 1.0] + [0.0] * int(held.any())
        factors, held_row = 1 if held.all() else 2, 2 if held.any() else -1
        return ModelSpec(
            "lognormal_sabr", start, coefficients, factors=factors, held_row=held_row, skewed=True
        )

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        if self.vol_of_vol or self.market.dividends:
            return None
        forward = self.market.forward
        deviation = math.sqrt(curves.step_variances(self.vol, np.array([0, self.market.expiry]))[0])
        if self.beta == 1:
            return BLACK[pays](sign=sign, forward=forward, strike=strike, deviation=deviation)
        return driftless_european(sign, forward, strike, deviation, self.beta, pays)
