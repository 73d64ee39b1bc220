"""Heston's model: dv = kappa (theta - v) dt + vol_of_vol sqrt(v) dZ, with dZ correlated with the price."""

import math
from typing import ClassVar

import numpy as np

from mcx._core.specs import Floats, ModelSpec, PayoffSpec
from mcx._models.base import KEPT, Control, Dynamics, Frame, Hold, Pays, after_dividends
from mcx._models.gaussian import relative_growth
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._models.nonlinear import NonlinearModel, held_steps
from mcx._models.parameters import within
from mcx._trades.trade import Trade


class Heston(NonlinearModel):
    name = "heston"
    required: ClassVar[tuple[str, ...]] = ("v0", "kappa", "theta", "vol_of_vol", "rho")
    schemes = ("qe", "euler", "milstein")
    step_cost = 5.0

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.v0, self.kappa, self.theta, self.vol_of_vol = (
            within(trade, name, self.name, 0) for name in ("v0", "kappa", "theta", "vol_of_vol")
        )
        rho = within(trade, "rho", self.name, -1, 1)
        # With a certain variance any correlation gives the same law, and this one leaves noise to simulate.
        self.rho = rho if self.vol_of_vol else KEPT
        self._terms = {name: getattr(self, name) for name in Heston.required}
        self._diffuses = bool(self.v0 or self.kappa * self.theta)
        self._settle(random=self._diffuses, logarithmic=True)

    @property
    def reversion(self) -> float:
        return self.kappa

    def bias_order(self, watched: bool) -> int | None:
        return 1

    def holdable(self, hold: Hold) -> Hold | None:
        return None if hold.first_coordinate or abs(self.rho) == 1 else after_dividends(hold, self.market)

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        from mcx._closed_forms import fourier

        if self.market.dividends:
            return None
        form = {
            "difference": fourier.heston,
            "cash": fourier.heston_cash_digital,
            "asset": fourier.heston_asset_digital,
        }[pays]
        market = self.market
        return form(sign=sign, forward=market.forward, strike=strike, expiry=market.expiry, **self._terms)

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        held = held_steps(grid, frame)
        start = [math.log(self.market.spot), self.v0] + [0.0] * int(held.any())
        qe = self.scheme == "qe"
        columns = self._qe_columns(grid.spans) if qe else self._truncated_columns(grid.spans)
        columns = (self.market.step_carry(grid)[:, 0], held, self.vol_of_vol, *columns)
        spec = ModelSpec(
            "heston_qe" if qe else "heston_truncated",
            start,
            np.column_stack(np.broadcast_arrays(*columns)),
            factors=1 if held.all() else 2,
            held_row=2 if held.any() else -1,
        )
        controls = self._controls(grid, len(start)) if qe and self.vol_of_vol else {}
        return Dynamics(grid, spec, frame, martingale=True, controls=controls)

    def _qe_columns(self, spans: Floats) -> tuple[Floats, ...]:
        """In the order of `qe_coefficients`. Each pair is a constant and a multiple of the variance."""
        kappa, theta, rho = self.kappa, self.theta, self.rho
        decay, memory = np.exp(-kappa * spans), spans * relative_growth(-kappa * spans)
        mean = np.array([theta * kappa * memory, decay])
        spread = np.array([theta * kappa * memory**2 / 2, decay * memory])
        # These weights on the step's two ends give the integrated variance its exact mean.
        weight = memory / (1 + decay)
        total = np.array([theta * np.maximum(spans - 2 * weight, 0), weight])
        # The next variance reveals only part of the noise that drives it. The rest joins the price's own.
        loading = 1 + kappa * weight
        hidden = total + weight * mean - loading**2 * spread
        own = (1 - rho**2) * total + rho**2 * hidden
        leverage = rho * (loading - rho * self.vol_of_vol * weight / 2)
        return (*mean, *spread, leverage, *total, *own, weight, (1 - rho**2) * weight)

    def _truncated_columns(self, spans: Floats) -> tuple[Floats | float, ...]:
        correction = self.vol_of_vol**2 * spans / 4 if self.scheme == "milstein" else 0.0
        return self.rho, spans, self.kappa * self.theta * spans, -self.kappa * spans, correction

    def _controls(self, grid: Grid, width: int) -> dict[str, Control]:
        means = self.theta + (self.v0 - self.theta) * np.exp(-self.kappa * grid.times[1:])
        cells = (np.arange(1, grid.steps + 1) * width + 1).astype(np.int32)
        weights = grid.spans / grid.expiry
        return {
            "average_variance": Control(PayoffSpec("state", (), cells, weights), float(weights @ means)),
            "final_variance": Control(PayoffSpec("state", (), cells[-1:], (1.0,)), float(means[-1])),
        }
