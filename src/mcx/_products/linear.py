"""The underlying itself, now or at a later date, so that a mixed book adds up."""

from typing import ClassVar

from mcx._core.specs import PayoffSpec
from mcx._models.base import Dynamics, Hold
from mcx._products.base import Certain, Product
from mcx._products.payoffs import Option, linear


class Forward(Product):
    name = "forward"
    required: ClassVar[tuple[str, ...]] = ("strike",)
    controls = ("final_price",)
    matched_by = "final_price"

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        terms = Option(forward_weight=self.market.discount, constant=-self.strike)
        return linear(dynamics, terms, dynamics.final_cells, [1.0])

    def hold(self) -> Hold | None:
        return Hold(0.0, self.expiry)

    def closed_form(self) -> float | None:
        if self.market.dividends or not self.model.risk_neutral:
            return None
        return self.market.discount * (self.market.forward - self.strike)


class Stock(Forward):
    name = "stock"
    required = ()

    def simplest(self) -> Product | Certain:
        return Certain(self.market.spot)
