"""The terms of American and Bermudan options, on one asset or on several."""

from copy import copy
from typing import ClassVar, Self

import numpy as np

from mcx._core.specs import Floats, PayoffSpec
from mcx._models import curves
from mcx._models.base import Dynamics, Model
from mcx._models.grid import SAME_DATE, Grid
from mcx._products.base import Certain, Product
from mcx._products.basket import Basket, Spread
from mcx._products.european import European
from mcx._products.exercise.payoff import policy_payoff
from mcx._products.exercise.rule import Policy
from mcx._products.rainbow import Rainbow
from mcx._products.schedule import Dates, read_schedule
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

# "Just before" a dividend, as a share of the expiry.
_MOMENT = 100 * SAME_DATE


class EarlyExercise(Product):
    """Until it follows a policy, it knows its terms but has no payoff."""

    # What it becomes if it is held to expiry.
    held: ClassVar[type[Product]] = European
    own_control: ClassVar[str] = "martingale"
    remembers_today = False

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self.european = self.held(trade, model)
        self.scale = self.european.scale
        self.unused, self.warnings = self.european.unused, self.european.warnings
        self.rights = self._read_rights(trade)
        self.today = self.rights.continuous or 0 in self.rights.times
        self.dates = np.concatenate([self.rights.times, self.around_dividends])
        self.hedge_share = _hedge_share(trade)
        self.policy: Policy | None = None

    def _read_rights(self, trade: Trade) -> Dates:
        return Dates(np.empty(0), continuous=True)

    @property
    def dividend_times(self) -> Floats:
        return np.minimum([time for time, _ in self.market.dividends], self.expiry)

    @property
    def around_dividends(self) -> Floats:
        """The moments just before and just after each."""
        return np.concatenate([self.dividend_times - _MOMENT * self.expiry, self.dividend_times])

    @property
    def intrinsic(self) -> float:
        return float(self.payments(np.array(self.market.spots)))

    def payments(self, prices: Floats) -> Floats:
        """What exercise pays at prices whose last axis is the asset."""
        if isinstance(self.european, Rainbow):
            level = self.european.direction * (self.european.direction * prices).max(axis=-1)
        else:
            level = (prices * self.asset_weights()).sum(axis=-1)
        return np.asarray(np.maximum(self.sign * (level - self.strike), 0.0))

    def asset_weights(self) -> Floats:
        return self.european.asset_weights()

    def following(self, policy: Policy) -> Self:
        """The policy may have been fitted to a slightly different market, or on a slightly different day."""
        product = copy(self)
        product.policy, product.dates = policy, policy.grid.times[1:]
        product.path_cost = policy.basis.cost * sum(len(rule.nodes) for rule in policy.rules) + 1
        return product

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        assert self.policy is not None
        return policy_payoff(self, dynamics, self.policy, self.intrinsic, self.hedge_share)

    def simplest(self) -> Product | Certain:
        if self.policy is not None:
            return self if self.policy.rules else Certain(self.intrinsic)
        at_expiry = self.european.simplest()
        early_dates = self.rights.times < self.expiry * (1 - SAME_DATE)
        only_at_expiry = not (self.rights.continuous or early_dates.any())
        worthless = at_expiry == Certain(0.0)
        return at_expiry if not self.expiry or only_at_expiry or worthless or self._never_early() else self

    def _never_early(self) -> bool:
        """Whether waiting always gains: the strike's interest and the asset's income both favour the holder."""
        if self.held is not European or self.model.negative_prices or not self.model.risk_neutral:
            return False
        times = Grid.through(self.expiry, self.market.knots).times
        interest = self.sign * np.diff(curves.accrued(self.market.rate, times))
        income = self.sign * np.diff(curves.accrued(self.market.yields[0], times))
        loses_dividends = self.sign > 0 and bool(self.market.dividends)
        return bool(interest.min() >= 0 >= income.max()) and not loses_dividends


def _hedge_share(trade: Trade) -> float:
    """The multiple of the martingale control to subtract."""
    controlled = trade.method is None or "control" in trade.method
    named = not trade.control or EarlyExercise.own_control in trade.control
    # The hedge's gains have a mean of 0 only on true normals.
    if not (controlled and named) or trade.normal == "excel12":
        return 0.0
    return 1.0 if trade.control_coefficient is None else trade.control_coefficient


class American(EarlyExercise):
    name = "american"


class Bermudan(EarlyExercise):
    name = "bermudan"
    required: ClassVar[tuple[str, ...]] = ("type", "strike", "exercises")

    def _read_rights(self, trade: Trade) -> Dates:
        if not trade.exercises:
            raise TradeError("exercises is 0: give at least one date, or use product european", "exercises")
        return read_schedule(trade.exercises, self.expiry, "exercises")


class BermudanBasket(Bermudan):
    name, held, optional, assets = Basket.name, Basket, Basket.optional, Basket.assets
    controls = ("final_price",)

    def __init__(self, trade: Trade, model: Model) -> None:
        for column, kind in (("fixings", "an average"), ("digital_type", "a digital")):
            if getattr(trade, column):
                raise TradeError(
                    f"exercises and {column} are both filled, but {kind} cannot be exercised early: clear one",
                    column,
                )
        super().__init__(trade, model)


class BermudanRainbow(Bermudan):
    name, held, required, assets = Rainbow.name, Rainbow, (*Rainbow.required, "exercises"), Rainbow.assets
    controls = Rainbow.controls


class BermudanSpread(Bermudan):
    name, held, assets, controls = Spread.name, Spread, Spread.assets, Spread.controls


# What a filled `exercises` makes of a product on several assets.
BERMUDAN_FORMS = {form.name: form for form in (BermudanBasket, BermudanRainbow, BermudanSpread)}


def has_early_exercise(trade: Trade) -> bool:
    on_several_assets = bool(trade.exercises) and trade.product in BERMUDAN_FORMS
    return trade.product in (American.name, Bermudan.name) or on_several_assets
