"""Options on the best or the worst of several assets."""

import math

from mcx._core.specs import PayoffSpec
from mcx._models.base import Dynamics, Hold, Model
from mcx._models.market import MOST_ASSETS
from mcx._products.base import Certain, Product
from mcx._products.flat import lognormal_pair
from mcx._products.payoffs import option_on
from mcx._trades.trade import Trade


class Rainbow(Product):
    name = "rainbow"
    required = ("type", "strike", "rainbow")
    optional = ("exercises",)
    assets = (2, MOST_ASSETS)
    controls = ("final_price",)

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self._check_price("strike", self.strike)
        self.direction = 1 if trade.rainbow == "max" else -1

    def simplest(self) -> Product | Certain:
        return Certain(0.0) if self.sign < 0 and not (self.strike or self.model.negative_prices) else self

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        cells = dynamics.final_cells
        option = option_on(self.sign, self.strike, "difference", self.market.discount)
        option = option._replace(deviation=dynamics.held_deviation(cells[:1], [1.0]))
        return PayoffSpec(
            "extreme", (*option, self.sign, 0.0, self.direction, -self.direction * math.inf), cells
        )

    def hold(self) -> Hold | None:
        return Hold(0.0, self.expiry) if self.model.logarithmic else None

    def closed_form(self) -> float | None:
        from mcx._closed_forms import two_assets

        pair = lognormal_pair(self.model)
        if pair is None:
            return None
        formula = two_assets.option_on_max if self.direction > 0 else two_assets.option_on_min
        return self.market.discount * formula(sign=self.sign, strike=self.strike, **pair)
