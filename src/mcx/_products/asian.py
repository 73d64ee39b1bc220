"""Options on an average of prices."""

import math

import numpy as np

from mcx._closed_forms import vanilla
from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.base import Control, Dynamics, Frame, Hold, Model
from mcx._models.gaussian import GaussianModel
from mcx._models.gbm import Gbm
from mcx._models.grid import SAME_DATE, Grid
from mcx._products.base import Certain, Product, Remainder, missing
from mcx._products.controls import geometric_payoff, option_on_normal, sum_control
from mcx._products.curran import curran_remainder
from mcx._products.payoffs import Option, linear
from mcx._products.schedule import averaged_nodes, read_schedule
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade


class Asian(Product):
    name = "asian"
    required = ("type",)
    optional = ("strike", "fixings", "average", "strike_type", "include_spot", "past_fixings", "past_average")
    controls = ("geometric", "average", "final_price", "european")
    averages = True
    may_pay_apart = False

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        self.geometric, self.floating = trade.average == "geometric", trade.strike_type == "floating"
        if self.floating:
            self.strike, self.unused = 0.0, ("strike",)
        elif trade.strike is None:
            raise missing("strike", because="give it, or set strike_type to floating")
        self._check_price("strike", self.strike)
        if self.geometric and model.negative_prices and not (model.deterministic and self.market.spot > 0):
            raise TradeError(
                f"average is geometric, but {model.name} prices can be negative: use arithmetic", "average"
            )
        self.dates, self.continuous, gone = read_schedule(
            "daily" if trade.fixings is None else trade.fixings, self.expiry
        )
        self._read_past(trade, gone)
        if trade.include_spot and not self.continuous:
            self.dates = np.concatenate([(0.0,), self.dates])
        self.count = self.past + len(self.dates)
        self.remembers_today = self.continuous or not self.dates.all()
        if self.continuous:
            self.bias_order = 1 if self.market.dividends else 2
        elif not self.count:
            raise TradeError(
                "fixings is 0, so there is nothing to average: give past_fixings too, or some dates",
                "fixings",
            )
        sure_to_pay = self._past_share * self.past_average >= self.strike and not model.negative_prices
        if sure_to_pay and self.sign > 0 and not (self.floating or self.geometric or self.continuous):
            self.matched_by = "average"

    def _read_past(self, trade: Trade, gone: int) -> None:
        self.past, self.past_average = trade.past_fixings or gone, trade.past_average or 0.0
        if gone and self.past != gone:
            raise TradeError(
                f"fixings lists {gone} dates gone by, but past_fixings is {self.past}: list only those to come",
                "fixings",
            )
        if self.past and self.continuous:
            raise TradeError(
                "past_fixings cannot be weighed against continuous fixings: list the dates to come", "fixings"
            )
        if self.past and (
            trade.past_average is None or not (self.past_average or self.model.negative_prices)
        ):
            raise missing("past_average", because=f"{self.past} fixings have passed")
        if self.past_average and trade.past_fixings is None and not gone:
            raise missing(
                "past_fixings", because="past_average needs the count of the fixings that it averages"
            )
        self._check_price("past_average", self.past_average)

    @property
    def _past_share(self) -> float:
        return self.past / self.count if self.past else 0.0

    def _fixings(self, dynamics: Dynamics) -> tuple[Integers, Floats]:
        """The cells still to be averaged, and their weights."""
        nodes, shares = averaged_nodes(dynamics.grid, self.dates, self.continuous)
        return dynamics.cells(nodes), shares * (1 - self._past_share)

    def simplest(self) -> Product | Certain:
        known = self._past_share * self.past_average
        if self.floating:
            is_its_own_strike = self.count == 1 and not self.past and self.dates[0] == self.expiry
            return Certain(0.0) if is_its_own_strike else self
        if not self.continuous and not self.dates.any():
            spot, rest = self.market.spot, 1 - self._past_share
            average = (
                self.past_average**self._past_share * spot**rest if self.geometric else known + rest * spot
            )
            return Certain(self.market.discount * max(self.sign * (average - self.strike), 0.0))
        least = 0.0 if self.geometric else known
        return (
            Certain(0.0)
            if self.sign < 0 and least >= self.strike and not self.model.negative_prices
            else self
        )

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        if self.geometric:
            return self._geometric_payoff(dynamics, *self._geometric_terms(dynamics))
        return linear(dynamics, *self._arithmetic_terms(dynamics))

    def _arithmetic_terms(self, dynamics: Dynamics) -> tuple[Option, Integers, Floats]:
        cells, weights = self._fixings(dynamics)
        sign = -self.sign if self.floating else self.sign
        if self.floating:
            cells, weights = np.append(cells, dynamics.final_cells).astype(np.int32), np.append(weights, -1.0)
        constant = sign * (self._past_share * self.past_average - self.strike)
        return Option(option_weight=self.market.discount, constant=constant), cells, sign * weights

    def _geometric_terms(self, dynamics: Dynamics) -> tuple[Integers, Floats, float, float]:
        """(cells, powers, factor, known): the average is known + factor times the product of the powers.

        For an arithmetic trade this is its control, in which only the fixings to come are multiplied.
        """
        cells, weights = self._fixings(dynamics)
        if self.geometric:
            return cells, weights, self.past_average**self._past_share, 0.0
        share = 1 - self._past_share
        return cells, weights / (share or 1), share, self._past_share * self.past_average

    def _geometric_payoff(
        self, dynamics: Dynamics, cells: Integers, powers: Floats, factor: float, known: float
    ) -> PayoffSpec:
        sign = -self.sign if self.floating else self.sign
        option = Option(option_weight=self.market.discount, constant=sign * (known - self.strike))
        return geometric_payoff(
            dynamics, option, cells, powers, sign * factor, self.sign if self.floating else 0.0
        )

    def _geometric_price(
        self, dynamics: Dynamics, cells: Integers, powers: Floats, factor: float, known: float
    ) -> float:
        assert dynamics.law is not None
        average = dynamics.law.of_sum(cells, powers)
        average = average._replace(mean=average.mean + math.log(factor))
        if not self.floating:
            return self.market.discount * option_on_normal(average, True, self.sign, self.strike - known)
        # An exchange of the final price for the average, in which held noise moves only the first.
        final, average = dynamics.law.of_sum(dynamics.final_cells, [1.0]), average._replace(held=0.0)
        ratio = final._replace(exposure=final.exposure - average.exposure)
        forward, strike = (math.exp(x.mean + x.deviation**2 / 2) for x in (final, average))
        price = vanilla.black(sign=self.sign, forward=forward, strike=strike, deviation=ratio.deviation)
        return self.market.discount * price

    def hold(self) -> Hold | None:
        instant = 4 * SAME_DATE * self.expiry
        if not self.floating:
            return Hold(0.0, instant if self.continuous else float(self.dates[self.dates > 0][0]))
        if self.geometric:
            return None
        earlier = self.dates[self.dates < self.expiry - instant]
        return Hold(
            self.expiry - instant if self.continuous else float(earlier.max(initial=0.0)), self.expiry
        )

    def paying_threshold(self, dynamics: Dynamics) -> tuple[float, float] | None:
        if (
            self.floating
            or self.geometric
            or dynamics.law is None
            or not (dynamics.normal and dynamics.spec.logarithmic)
        ):
            return None
        cells, powers, factor, known = self._geometric_terms(dynamics)
        average = dynamics.law.of_sum(cells, powers)
        if not average.deviation or average.held > average.deviation / 2:
            return None
        return (
            dynamics.level((self.strike - known) / factor) - average.mean
        ) / average.deviation, average.deviation

    def remainder(self, dynamics: Dynamics) -> Remainder | None:
        if self.geometric or self.floating:
            return None
        strike = self.strike - self._past_share * self.past_average
        return curran_remainder(self.market, dynamics, *self._fixings(dynamics), self.sign, strike)

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        if not self.continuous and np.count_nonzero(self.dates) < 2:
            return () if automatic else ("final_price",)
        if isinstance(self.model, Gbm) and not self.geometric and not (self.floating and self.past):
            return ("geometric",)
        return (
            ()
            if automatic and isinstance(self.model, GaussianModel) and not self.model.logarithmic
            else ("average",)
        )

    def control(self, name: str, dynamics: Dynamics) -> Control | None:
        if name == "average":
            return sum_control(self.model, dynamics, *self._fixings(dynamics))
        # On one date the geometric average, or the European, would be the trade itself.
        one_date = self.count == 1 and not self.continuous
        if name != "geometric":
            return None if one_date and name == "european" else super().control(name, dynamics)
        if self.geometric or (len(self.dates) < 2 and not self.continuous):
            return None
        if not (dynamics.normal and dynamics.spec.logarithmic):
            return None
        cells, powers, factor, known = self._geometric_terms(dynamics)
        terms = (cells, powers, 1.0, 0.0) if self.floating else (cells, powers, factor, known)
        return Control(self._geometric_payoff(dynamics, *terms), self._geometric_price(dynamics, *terms))

    def closed_form(self) -> float | None:
        model = self.model
        if not isinstance(model, GaussianModel) or model.scheme != "exact" or self.market.dividends:
            return None
        if self.geometric != model.logarithmic:
            return None
        grid = Grid.through(self.expiry, self.dates, model.knots)
        if not self.continuous:
            return self._normal_price(grid)
        # The trapezoid's error is a series in the square of the step, so two grids remove it to rounding.
        coarse = grid.with_steps(1024)
        return (4 * self._normal_price(coarse.split(2)) - self._normal_price(coarse)) / 3

    def _normal_price(self, grid: Grid) -> float:
        dynamics = self.model.discretise(grid, Frame())
        assert dynamics.law is not None
        if self.geometric:
            return self._geometric_price(dynamics, *self._geometric_terms(dynamics))
        option, cells, weights = self._arithmetic_terms(dynamics)
        return self.market.discount * option_on_normal(
            dynamics.law.of_sum(cells, weights), False, 1, -option.constant
        )
