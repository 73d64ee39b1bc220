"""Options on the price at expiry."""

from typing import ClassVar

from mcx._closed_forms.vanilla import Pays
from mcx._core.specs import PayoffSpec
from mcx._models.base import Dynamics, Hold, Model
from mcx._products.base import Certain, Product
from mcx._products.payoffs import linear, option_on
from mcx._trades.trade import Trade


class European(Product):
    name = "european"
    controls: ClassVar[tuple[str, ...]] = ("final_price",)

    remembers_today = False
    pays: Pays = "difference"
    amount = 1.0
    may_pay_apart = False

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self._check_price("strike", self.strike)
        if self.name == "european" and self.sign > 0 and not (self.strike or model.negative_prices):
            self.matched_by = "final_price"

    def simplest(self) -> Product | Certain:
        worthless = self.sign < 0 and self.strike == 0 and not self.model.negative_prices
        return Certain(0.0) if worthless or not self.amount else self

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        option = option_on(self.sign, self.strike, self.pays, self.amount * self.market.discount)
        return linear(dynamics, option, dynamics.final_cells, [self.sign])

    def hold(self) -> Hold | None:
        return Hold(0.0, self.expiry)

    def paying_range(self) -> tuple[float, float] | None:
        return self._in_the_money()

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        # Deep in the money the final price leaves only a rare residual; and on one date Sobol points need no help.
        return () if automatic and self.model.bias_order(watched=False) is None else ("final_price",)

    def closed_form(self) -> float | None:
        price = self.model.european(self.sign, self.strike, self.pays)
        return None if price is None else self.amount * self.market.discount * price


class Digital(European):
    name = "digital"
    optional = ("digital_type", "cash")
    controls = ("final_price", "european")

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        if trade.digital_type == "asset":
            self.pays, self.jump, self.unused = "asset", abs(self.strike), ("cash",)
        else:
            self.pays, self.amount = "cash", 1.0 if trade.cash is None else trade.cash
            self.jump = self.scale = abs(self.amount)

    def simplest(self) -> Product | Certain:
        stays_positive = self.model.logarithmic and not self.market.dividends
        if self.pays == "cash" and self.sign > 0 and self.strike == 0 and stays_positive:
            return Certain(self.amount * self.market.discount)
        return super().simplest()
