"""Any payoff, typed as an Excel formula."""

import math

import numpy as np

from mcx._core.specs import Floats, PayoffSpec
from mcx._formula.compiler import compile_payoff
from mcx._formula.row import columns_read, row_of
from mcx._models.base import Control, Dynamics, Model
from mcx._models.market import MOST_ASSETS
from mcx._products.base import Certain, Product
from mcx._products.controls import sum_control
from mcx._products.schedule import read_schedule
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

# How far the trial paths that size a payoff have moved by expiry, as a share of the spot.
_TRIAL_MOVES = np.array([-0.7, -0.4, -0.2, -0.08, 0.0, 0.08, 0.2, 0.4, 1.0])
_MOST_TRIAL_PRICES = 20_000
# In steps of gbm: gathering one price, and one operation of the machine.
_PRICE_COST, _OPERATION_COST = 0.4, 0.15


class Formula(Product):
    name = "formula"
    required = ("payoff",)
    optional = ("fixings", "discounted")
    assets = (1, MOST_ASSETS)
    controls = ("final_price", "average", "european")

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        assert trade.payoff is not None
        self.dates = _read_fixings(trade, self.expiry)
        self.discount = 1.0 if trade.discounted else self.market.discount
        self.reads = columns_read(trade.payoff, "payoff")
        self._prices = len(self.dates) * self.market.assets
        row = row_of(trade) | self._market_names()
        self._compiled = compile_payoff(trade.payoff, len(self.dates), self.market.assets, row)
        program = self._compiled.program
        self.path_cost += _PRICE_COST * self._prices + _OPERATION_COST * program.work
        self._measure(program.jumps)
        names = {*self.reads, *(name for name, _ in program.inputs)}
        self.remembers_today = not (
            self.dates.all() and names.isdisjoint({"s0", "s0_1", "spot", "t", "expiry"})
        )

    def _market_names(self) -> dict[str, float | Floats]:
        spots = {f"s0_{asset + 1}": spot for asset, spot in enumerate(self.market.spots)}
        if self.market.assets == 1:
            spots["s0"] = self.market.spot
        return {**spots, "t": self.dates, "df": self.market.discounts(self.dates), "fixings": len(self.dates)}

    def _measure(self, jumps: bool) -> None:
        """A formula may pay 1 or a million whatever the spot, so its size is taken from a few straight paths."""
        values = np.zeros(1)
        if self._prices <= _MOST_TRIAL_PRICES:
            spots = np.array(self.market.spots)
            sizes = np.where(spots == 0, self.model.scale, np.abs(spots))
            progress = np.arange(1, len(self.dates) + 1) / len(self.dates)
            paths = spots + _TRIAL_MOVES[:, None, None] * progress[:, None] * sizes
            values = np.nan_to_num(self._compiled.evaluate(paths.reshape(len(paths), -1)))
        if values.any():
            self.scale = float(np.median(np.abs(values[values != 0])))
        if jumps:
            self.jump = min(float(np.ptp(values)) or self.scale, 4 * self.scale)

    def simplest(self) -> Product | Certain:
        if self._compiled.program.varies:
            return self
        value = float(self._compiled.evaluate(np.zeros((1, 0)))[0]) * self.discount
        if not math.isfinite(value):
            raise self._payoff_error("is not a number")
        return Certain(value)

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        program, constants = self._compiled
        cells = dynamics.cells(dynamics.grid.nodes(self.dates))
        scratch_rows = len(cells) + program.scratch_rows
        return PayoffSpec("formula", (self.discount,), cells, constants, program.packed, scratch_rows)

    def asset_weights(self) -> Floats:
        # Formulas on several assets mostly compare their performances, whatever their prices.
        spots = np.abs(self.market.spots)
        weights: Floats = 1 / spots if spots.all() else np.ones(len(spots))
        return weights / float(weights.sum())

    def default_controls(self, automatic: bool) -> tuple[str, ...]:
        return ("final_price", "average") if len(self.dates) > 1 else ("final_price",)

    def control(self, name: str, dynamics: Dynamics) -> Control | None:
        if name == "average":
            cells = dynamics.cells(dynamics.grid.nodes(self.dates))
            weights = np.tile(self.asset_weights() / len(self.dates), len(self.dates))
            return sum_control(self.model, dynamics, cells, weights)
        return None if name == "european" and self.market.assets > 1 else super().control(name, dynamics)

    def overflow_error(self) -> TradeError:
        return self._payoff_error("is not a finite number on some paths")

    def _payoff_error(self, problem: str) -> TradeError:
        if fault := self._compiled.program.fault:
            return TradeError(f"payoff {problem}. The likely cause is in {fault}", "payoff")
        return TradeError(
            f"payoff {problem}: look for a division by zero, a root or logarithm of a negative number, an "
            "overflow, or a MATCH or INDEX that finds nothing, and guard it with IF or IFERROR. If there is "
            f"none, {super().overflow_error()}",
            "payoff",
        )


def _read_fixings(trade: Trade, expiry: float) -> Floats:
    times, continuous, past = read_schedule(1 if trade.fixings is None else trade.fixings, expiry)
    if continuous:
        raise TradeError(
            "fixings is continuous, but a formula needs dates: give a count, or daily", "fixings"
        )
    if past:
        raise TradeError(
            f"fixings lists {past} date{'s' if past > 1 else ''} gone by, whose prices a formula cannot know: list "
            "only those to come, and put the history in columns of your own",
            "fixings",
        )
    if not len(times):
        raise TradeError("fixings is 0, but a formula needs a date: give 1 or more", "fixings")
    return times
