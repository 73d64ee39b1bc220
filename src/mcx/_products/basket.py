"""Options on a weighted sum of several assets."""

import math
from typing import ClassVar

import numpy as np

from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.base import Control, Dynamics, Frame, Hold, Model
from mcx._models.gaussian import GaussianModel
from mcx._models.grid import SAME_DATE, Grid
from mcx._models.market import MOST_ASSETS
from mcx._products.base import Certain, Product, Remainder
from mcx._products.controls import geometric_payoff, option_on_normal, sum_control
from mcx._products.curran import curran_remainder
from mcx._products.flat import lognormal_pair
from mcx._products.payoffs import linear, option_on
from mcx._products.schedule import averaged_nodes, read_schedule
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade


class Basket(Product):
    name = "basket"
    optional: ClassVar[tuple[str, ...]] = ("weights", "digital_type", "cash", "fixings", "exercises")
    assets = (1, MOST_ASSETS)
    controls: ClassVar[tuple[str, ...]] = ("geometric", "final_price", "average")
    averages = True

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self.pays: Pays = "difference"
        self.amount, self.continuous = 1.0, False
        self.dates = np.array([self.expiry])
        self._read_terms(trade)

    def _read_terms(self, trade: Trade) -> None:
        assets = self.market.assets
        self.weights = np.array(trade.weights or [1 / assets] * assets)
        if len(self.weights) != assets:
            raise TradeError(
                f"weights has {len(self.weights)} values but spot has {assets}: give one for each", "weights"
            )
        self.scale = float(np.abs(self.weights * self.market.spots).sum()) or self.scale
        if trade.digital_type == "cash":
            self.pays, self.amount = "cash", 1.0 if trade.cash is None else trade.cash
            self.jump = self.scale = abs(self.amount)
        else:
            self.unused = ("cash",)
        if trade.digital_type == "asset":
            self.pays, self.jump = "asset", abs(self.strike)
        if trade.fixings:
            self.dates, self.continuous, gone = read_schedule(trade.fixings, self.expiry)
            if gone:
                raise TradeError(
                    f"fixings lists {gone} dates gone by: a basket's average must not have begun", "fixings"
                )
            self.bias_order = 2 if self.continuous else None

    def _cells(self, dynamics: Dynamics) -> tuple[Integers, Floats]:
        nodes, shares = averaged_nodes(dynamics.grid, self.dates, self.continuous)
        return dynamics.cells(nodes), (shares[:, None] * self.weights).ravel()

    def simplest(self) -> Product | Certain:
        never_pays = (self.sign * self.weights <= 0).all() and self.sign * self.strike >= 0
        return Certain(0.0) if (never_pays and not self.model.negative_prices) or not self.amount else self

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        cells, weights = self._cells(dynamics)
        option = option_on(self.sign, self.strike, self.pays, self.amount * self.market.discount)
        return linear(dynamics, option, cells, self.sign * weights)

    def hold(self) -> Hold | None:
        ahead = self.dates[self.dates > 0]
        if not (self.continuous or len(ahead)):
            return None
        # Long and short legs that moved together would largely cancel, and smooth nothing.
        long = tuple((self.weights > 0).tolist()) if self.weights.min() < 0 < self.weights.max() else ()
        return Hold(0.0, 4 * SAME_DATE * self.expiry if self.continuous else float(ahead[0]), assets=long)

    def asset_weights(self) -> Floats:
        return self.weights

    def remainder(self, dynamics: Dynamics) -> Remainder | None:
        if self.pays != "difference":
            return None
        return curran_remainder(self.market, dynamics, *self._cells(dynamics), self.sign, self.strike)

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        return ("geometric", "average") if self.model.logarithmic else () if automatic else ("average",)

    def control(self, name: str, dynamics: Dynamics) -> Control | None:
        if name == "final_price":
            return super().control(name, dynamics)
        cells, weights = self._cells(dynamics)
        if name == "average":
            return sum_control(self.model, dynamics, cells, weights)
        if dynamics.law is None or not (dynamics.normal and dynamics.spec.logarithmic):
            return None
        if self.weights.min() < 0 or np.count_nonzero(weights) < 2:
            return None
        # Each price counts by its share of the basket's mean, and the product is scaled to that mean.
        nodes, assets = np.divmod(cells, self.market.assets)
        values = weights * self.market.forwards(dynamics.grid.times)[nodes, assets]
        powers = values / values.sum()
        logarithm = dynamics.law.of_sum(cells, powers)
        centre = math.log(values.sum()) - logarithm.deviation**2 / 2
        discount = self.market.discount
        option = option_on(self.sign, self.strike, self.pays, self.amount * discount)
        payoff = geometric_payoff(
            dynamics, option, cells, powers, self.sign * math.exp(centre - logarithm.mean)
        )
        mean = option_on_normal(logarithm._replace(mean=centre), True, self.sign, self.strike, self.pays)
        return Control(payoff, self.amount * discount * mean)

    def closed_form(self) -> float | None:
        model = self.model
        if not isinstance(model, GaussianModel) or model.scheme != "exact" or model.logarithmic:
            return None
        if self.continuous or self.market.dividends:
            return None
        dynamics = model.discretise(Grid.through(self.expiry, self.dates, model.knots), Frame())
        assert dynamics.law is not None
        mean = option_on_normal(
            dynamics.law.of_sum(*self._cells(dynamics)), False, self.sign, self.strike, self.pays
        )
        return self.amount * self.market.discount * mean


class Spread(Basket):
    name = "spread"
    optional = ("exercises",)
    assets = (2, 2)
    controls = ("final_price",)

    def _read_terms(self, trade: Trade) -> None:
        self.weights = np.array([1.0, -1.0])

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        return () if automatic else ("final_price",)

    def closed_form(self) -> float | None:
        from mcx._closed_forms import two_assets

        pair = lognormal_pair(self.model)
        if pair is None or self.strike:
            return super().closed_form()
        return self.market.discount * two_assets.exchange(sign=self.sign, **pair)
