"""Options on the highest or lowest price."""

import math

import numpy as np

from mcx._core.specs import PayoffSpec
from mcx._models.base import Control, Dynamics, Hold, Model
from mcx._models.grid import SAME_DATE
from mcx._products.base import Certain, Product, missing
from mcx._products.flat import flat_market
from mcx._products.payoffs import Option
from mcx._products.schedule import read_schedule
from mcx._trades.notes import Note, TradeError
from mcx._trades.trade import Trade


class Lookback(Product):
    name = "lookback"
    required = ("type",)
    optional = ("strike", "strike_type", "fixings", "running_min", "running_max")
    controls = ("final_price", "european", "log_extreme", "lookback")

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self.floating = trade.strike_type == "floating" if trade.strike_type else not trade.strike
        if self.floating:
            self.strike, self.unused = 0.0, ("strike",)
        elif trade.strike is None:
            raise missing("strike", because="give it, or set strike_type to floating")
        self._check_price("strike", self.strike)
        # 1 if the payoff is on the highest price, -1 if on the lowest.
        self.direction = -self.sign if self.floating else self.sign
        dates, self.watched, _ = read_schedule(
            "continuous" if trade.fixings is None else trade.fixings, self.expiry
        )
        self.dates = dates[dates > 0]
        self.extreme = self._running_extreme(trade, counts_spot=self.watched or not dates.all())
        given = trade.running_max if self.direction > 0 else trade.running_min
        self.remembers_today = self.extreme != given
        has_earned = not self.floating and self.direction * (self.extreme - self.strike) > 0
        self.regime = (self.remembers_today, has_earned)

    def _running_extreme(self, trade: Trade, counts_spot: bool) -> float:
        column = "running_max" if self.direction > 0 else "running_min"
        given: float | None = getattr(trade, column)
        spot = self.market.spot
        self._check_price(column, given)
        if trade.running_min and trade.running_max and trade.running_min > trade.running_max:
            raise TradeError(
                f"running_min is {trade.running_min:g}, above running_max, {trade.running_max:g}: swap them",
                "running_min",
            )
        if given is None or not (given or self.model.negative_prices):
            return spot
        if counts_spot and self.direction * (spot - given) > 0:
            self.warnings.append(
                Note(f"{column} is {given:g}, but the spot, {spot:g}, is beyond it and was used", column)
            )
            return spot
        return given

    def simplest(self) -> Product | Certain:
        if self.floating:
            return self
        if not (self.watched or len(self.dates)):
            return Certain(self.market.discount * max(self.sign * (self.extreme - self.strike), 0.0))
        return Certain(0.0) if self.sign < 0 and not (self.strike or self.model.negative_prices) else self

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        return self._payoff(dynamics, self.watched)

    def _payoff(self, dynamics: Dynamics, continuous: bool) -> PayoffSpec:
        direction, discount = self.direction, self.market.discount
        option = Option(
            option_weight=discount, deviation=dynamics.held_deviation(dynamics.final_cells, [1.0])
        )
        dates = self.dates
        terms: tuple[float, ...]
        if self.floating:
            # A fixing at expiry only floors the payoff at 0, which the option does anyway.
            terms = (*option, direction, -direction, direction, dynamics.level(self.extreme))
            dates = dates[dates < self.expiry * (1 - SAME_DATE)]
        else:
            # What the extreme so far has earned, plus an option struck where the next gain begins.
            earned = max(direction * (self.extreme - self.strike), 0.0)
            option = option._replace(addition=discount * earned, constant=-direction * self.strike - earned)
            terms = (*option, direction, 0.0, direction, -direction * math.inf)
        if continuous:
            floor = -math.inf if self.model.negative_prices else dynamics.level(0.0)
            return PayoffSpec("continuous_extreme", terms, table=(floor,))
        return PayoffSpec("extreme", terms, dynamics.cells(dynamics.grid.nodes(dates)))

    def hold(self) -> Hold | None:
        if self.watched or not self.model.logarithmic:
            return None
        if not self.floating:
            return Hold(0.0, float(self.dates[0]))
        return Hold(
            float(self.dates[self.dates < self.expiry * (1 - SAME_DATE)].max(initial=0.0)), self.expiry
        )

    def spare_factors(self, conditional: bool, controls: tuple[str, ...]) -> int:
        return int(self.watched or "lookback" in controls)

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        return ("log_extreme", "final_price")

    def _log_extreme(self, dynamics: Dynamics) -> Control | None:
        """The extreme of the logarithm over a random walk: the dates less the one whose step may be held."""
        from mcx._closed_forms.lookback import expected_walk_maximum

        flat, count = flat_market(self.model), len(self.dates)
        if (
            flat is None
            or count < 4
            or not (dynamics.normal and dynamics.spec.logarithmic and self._evenly_dated)
        ):
            return None
        span = self.expiry / count
        drift = self.direction * (flat["rate"] - flat["dividend_yield"] - flat["vol"] ** 2 / 2) * span
        rise = expected_walk_maximum(drift=drift, deviation=flat["vol"] * math.sqrt(span), steps=count - 1)
        dates = self.dates - span if self.floating else self.dates
        start = self.direction * math.log(self.market.spot) + (0.0 if self.floating else drift)
        return Control(
            PayoffSpec("state_extreme", (self.direction,), dynamics.cells(dynamics.grid.nodes(dates))),
            start + rise,
        )

    @property
    def _evenly_dated(self) -> bool:
        even = np.arange(1, len(self.dates) + 1) / len(self.dates) * self.expiry
        return bool(np.abs(self.dates - even).max() <= SAME_DATE * self.expiry)

    def control(self, name: str, dynamics: Dynamics) -> Control | None:
        if name == "log_extreme":
            return self._log_extreme(dynamics)
        if name != "lookback":
            return super().control(name, dynamics)
        spot_is_inside = self.direction * (self.market.spot - self.extreme) <= 0
        usable = dynamics.normal and dynamics.frame.hold is None and spot_is_inside and not self.watched
        mean = self._continuous_price() if usable else None
        return None if mean is None else Control(self._payoff(dynamics, continuous=True), mean)

    def _continuous_price(self) -> float | None:
        from mcx._closed_forms import lookback

        flat = flat_market(self.model)
        if flat is None or self.model.name != "gbm":
            return None
        low, high = sorted((self.extreme, self.market.spot))
        if self.floating:
            return lookback.floating_lookback(sign=self.sign, running_min=low, running_max=high, **flat)
        return lookback.fixed_lookback(
            sign=self.sign, strike=self.strike, running_min=low, running_max=high, **flat
        )

    def closed_form(self) -> float | None:
        return self._continuous_price() if self.watched else self._price_on_even_dates()

    def _price_on_even_dates(self) -> float | None:
        """Spitzer's identity gives the mean extreme, which is the price when the payoff is linear in it."""
        from mcx._closed_forms import lookback

        flat, count, spot = flat_market(self.model), len(self.dates), self.market.spot
        linear = self.extreme == spot and (self.floating or self.direction * (spot - self.strike) >= 0)
        if flat is None or self.model.name != "gbm" or not linear or not 0 < count <= 2000:
            return None
        if not self._evenly_dated:
            return None
        expected = (
            lookback.expected_discrete_maximum if self.direction > 0 else lookback.expected_discrete_minimum
        )
        forward = self.market.forward
        mean = expected(
            spot=spot, forward=forward, deviation=flat["vol"] * math.sqrt(self.expiry), fixings=count
        )
        return self.market.discount * self.direction * (mean - (forward if self.floating else self.strike))
