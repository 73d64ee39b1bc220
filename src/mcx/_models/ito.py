"""The user's own diffusion: dS = drift dt + diffusion dW, with each a formula in S and t."""

import math

import numpy as np

from mcx._core.specs import Floats, ModelSpec
from mcx._formula.compiler import STEP_ROWS, compile_step
from mcx._formula.row import columns_read, row_of
from mcx._models.base import Dynamics, Frame, Model
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._trades.notes import Note, TradeError
from mcx._trades.trade import Trade

# In steps of gbm.
_OPERATION_COST = 0.2


class Ito(Model):
    name = "ito"
    required = ("drift", "diffusion")
    schemes = ("euler", "milstein")
    negative_prices = True
    risk_neutral = False

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        assert trade.drift is not None
        assert trade.diffusion is not None
        row = row_of(trade) | {"s0": market.spot}
        self._step = compile_step(trade.drift, trade.diffusion, self.scheme, row)
        self._variance = compile_step(trade.drift, trade.diffusion, "variance", row)
        self.reads = columns_read(trade.drift, "drift") + columns_read(trade.diffusion, "diffusion")
        self.step_cost = 1 + _OPERATION_COST * self._step.program.work
        self._check_start(trade)
        # A process with no noise and no downward drift at 0 never passes it, but a step may. That is harmless
        # unless the formulas fail there, as vol * SQRT(S) does; such steps stop at 0.
        variances, next_prices = self._at(0.0)
        self.negative_prices = not (market.spot >= 0 and (variances == 0).all() and (next_prices >= 0).all())
        stops = not self.negative_prices and np.isnan(self._at(-1e-9 * self.scale)[1]).any()
        self._least = 0.0 if stops else -math.inf

    def _at(self, price: float) -> tuple[Floats, Floats]:
        """The variance and the end of a year's step without noise from `price`, at times from today on."""
        times = np.linspace(0, self.market.expiry, 64, endpoint=False)
        rows = np.column_stack(np.broadcast_arrays(price, 0.0, times, 1.0))
        return self._variance.evaluate(rows), self._step.evaluate(rows)

    def _check_start(self, trade: Trade) -> None:
        variances, next_prices = self._at(self.market.spot)
        if self.market.expiry and math.isnan(next_prices[0]):
            column = "diffusion" if math.isnan(variances[0]) else "drift"
            raise TradeError(
                f"{column} is not a number at S = {self.market.spot:g} and t = 0: look for a division by zero, "
                "or a root or logarithm of a negative number",
                column,
            )
        if trade.dividend_yield and "dividend_yield" not in self.reads:
            text = "dividend_yield is filled, but drift does not use it: write (rate - dividend_yield) * S, or clear it"
            self.warnings.append(Note(text, "dividend_yield"))

    def bias_order(self, watched: bool) -> int | None:
        return 1

    def discretise(self, grid: Grid, frame: Frame) -> Dynamics:
        step, variance = self._step, self._variance
        spec = ModelSpec(
            "ito",
            self.market.spots,
            np.column_stack([grid.times[:-1], grid.spans, np.sqrt(grid.spans)]),
            np.concatenate([(self._least,), step.constants, variance.constants]),
            np.concatenate([step.program.packed, variance.program.packed]),
            scratch_rows=STEP_ROWS + max(step.program.scratch_rows, variance.program.scratch_rows),
        )
        return Dynamics(grid, self._spec(grid, frame, spec), frame)

    def overflow_error(self) -> TradeError:
        return TradeError(
            "drift or diffusion is not a finite number on some paths: guard roots and logarithms, as in "
            "SQRT(MAX(S - 50, 0)), or give more steps if the price explodes",
            "diffusion",
        )
