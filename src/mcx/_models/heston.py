"""Heston's model: dv = kappa (theta - v) dt + vol_of_vol sqrt(v) dZ, with dZ correlated with the price."""

import math
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import Floats, ModelSpec, side_by_side
from mcx._models.base import KEPT, Control, Dynamics, Frame, Hold, after_dividends
from mcx._models.gamma import gamma_table
from mcx._models.grid import Grid
from mcx._models.heston_controls import Variance
from mcx._models.market import Market
from mcx._models.nonlinear import WATCHED_ORDER, NonlinearModel, held_steps
from mcx._models.parameters import within
from mcx._trades.trade import Trade

# Under this share of Feller's bound the variance is so often near 0 that QE's bias falls slowly and erratically.
_QE_LEAST_FELLER = 0.4
# As in csrc/models/held.h.
_MOST_SQUARE = 0.225
# Among `bessel_coefficients` in csrc/models/heston.h.
_UNIT_AND_DECAY = slice(9, 11)


# One number for each step, or one for them all.
_Steps: TypeAlias = Floats | float


class _Moments(NamedTuple):
    """Named as in csrc/models/heston.h. A pair is a constant and a multiple of the variance."""

    price: tuple[_Steps, ...]
    mean: tuple[_Steps, _Steps]
    spread: tuple[_Steps, _Steps]
    leverage: _Steps
    # The integral of the variance's decay over the step.
    memory: _Steps


class Heston(NonlinearModel):
    name = "heston"
    required: ClassVar[tuple[str, ...]] = ("v0", "kappa", "theta", "vol_of_vol", "rho")
    schemes = ("auto", "qe", "euler", "milstein")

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
        self._feller_ratio = (
            2 * self.kappa * self.theta / self.vol_of_vol**2 if self.vol_of_vol > 1e-6 else math.inf
        )
        self._step = "truncated" if self.scheme in ("euler", "milstein") else "qe"
        if self.scheme == "auto" and self._feller_ratio < _QE_LEAST_FELLER:
            self._step = "bessel"
        self.step_cost = 9.0 if self._step == "bessel" else 5.0

    @property
    def pace(self) -> float:
        return max(self.kappa, self.vol_of_vol)

    def bias_order(self, watched: bool) -> float | None:
        if self._step == "truncated" or (self._step == "qe" and self._feller_ratio < _QE_LEAST_FELLER):
            return 1
        return WATCHED_ORDER if watched else 2 if self.vol_of_vol else None

    def holdable(self, hold: Hold) -> Hold | None:
        return None if hold.first_coordinate or abs(self.rho) == 1 else after_dividends(hold, self.market)

    def european(self, sign: int, strike: float, pays: Pays) -> float | None:
        from mcx._closed_forms import fourier

        if self.market.dividends:
            return None
        terms = {"forward": self.market.forward, "expiry": self.market.expiry, **self._terms}
        return fourier.heston(sign=sign, strike=strike, pays=pays, **terms)

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        held = held_steps(grid, frame)
        columns = {
            "qe": self._qe_columns,
            "bessel": self._bessel_columns,
            "truncated": self._truncated_columns,
        }[self._step](grid.common_span or grid.spans)
        holds_some, holds_all = bool(held.any()), bool(held.all())
        # The variance's factors, then the price's own.
        shares = ((1.0, 0.5, 0.1) if self._step == "bessel" else (1.0,)) + (() if holds_all else (1.0,))
        keeps_law = holds_all and self._step == "qe"
        spec = ModelSpec(
            f"heston_{self._step}",
            [math.log(self.market.spot), self.v0] + [0.0] * (holds_some + 2 * keeps_law),
            side_by_side(grid.steps, self.market.step_carry(grid)[:, 0], held, *columns),
            factors=len(shares),
            skewed=self._step != "truncated",
            held_row=2 if holds_some else -1,
        )
        if self._step == "bessel":
            shape = self._feller_ratio
            spec.parameters = np.concatenate([gamma_table(1 - shape), gamma_table(shape)])
        controls = self._controls(grid, spec, holds_all)
        return Dynamics(grid, spec, frame, martingale=True, controls=controls, factor_shares=shares)

    def _moments(self, spans: _Steps) -> _Moments:
        kappa, theta, rho = self.kappa, self.theta, self.rho
        decay, memory = np.exp(-kappa * spans), -np.expm1(-kappa * spans) / kappa if kappa > 1e-100 else spans
        mean = theta * kappa * memory, decay
        spread = theta * kappa * memory**2 / 2, decay * memory
        # These weights on the step's two ends give the integrated variance its exact mean.
        weight = memory / (1 + decay)
        total = theta * np.maximum(spans - 2 * weight, 0), weight
        # The next variance reveals only part of the noise that drives it. The rest joins the price's own.
        loading = 1 + kappa * weight
        own = (total[n] + rho**2 * (weight * mean[n] - loading**2 * spread[n]) for n in (0, 1))
        leverage = rho * (loading - rho * self.vol_of_vol * weight / 2)
        price = (*total, *own, weight, (1 - rho**2) * weight, rho * self.vol_of_vol * spans)
        return _Moments(price, mean, spread, leverage, memory)

    def _qe_columns(self, spans: _Steps) -> tuple[_Steps, ...]:
        moments = self._moments(spans)
        return (*moments.price, self.vol_of_vol, *moments.mean, *moments.spread, moments.leverage)

    def _bessel_columns(self, spans: _Steps) -> tuple[_Steps, ...]:
        moments = self._moments(spans)
        unit, decay = self.vol_of_vol**2 * moments.memory / 4, moments.mean[1]
        gain = np.minimum(moments.leverage / self.vol_of_vol, _MOST_SQUARE / unit)
        compensation = -self._feller_ratio * np.log1p(-2 * gain * unit), gain * decay / (1 - 2 * gain * unit)
        return (*moments.price, unit, decay, gain, *compensation)

    def _truncated_columns(self, spans: _Steps) -> tuple[_Steps, ...]:
        correction = self.vol_of_vol**2 * spans / 4 if self.scheme == "milstein" else 0.0
        return (
            self.vol_of_vol,
            self.rho,
            spans,
            self.kappa * self.theta * spans,
            -self.kappa * spans,
            correction,
        )

    def _controls(self, grid: Grid, spec: ModelSpec, holds_all: bool) -> dict[str, Control]:
        if self._step == "truncated" or not (self.vol_of_vol and self._diffuses):
            return {}
        variance = Variance(self.v0, self.kappa, self.theta, self.vol_of_vol, grid, len(spec.start))
        controls = variance.linear_controls()
        if holds_all and self._step == "qe":
            controls |= variance.qe_controls()
        elif holds_all:
            unit, decay = spec.coefficients[:, _UNIT_AND_DECAY].T
            controls |= variance.exact_controls(unit, decay, self._feller_ratio)
        return controls
