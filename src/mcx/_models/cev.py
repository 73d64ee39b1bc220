"""Constant elasticity of variance: dS = m S dt + vol S^beta dW, absorbed at 0."""

from mcx._models import curves
from mcx._models.base import Dynamics, Frame, Model
from mcx._models.grid import Grid
from mcx._models.market import Market
from mcx._models.power import power_steps
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade


class Cev(Model):
    name = "cev"
    required = ("vol", "beta")
    schemes = ("euler", "milstein")
    step_cost = 2.0

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        (self.vol,) = curves.for_each_asset(trade.vol or 0.0, 1, "vol")
        curves.check_forward_variance(self.vol)
        self.beta = trade.beta or 0.0
        if not 0 <= self.beta <= 1:
            raise TradeError(f"beta is {self.beta:g}: under cev it must be from 0 to 1", "beta")

    @property
    def knots(self) -> tuple[float, ...]:
        return super().knots + curves.knots(self.vol)

    def bias_order(self, watched: bool) -> int | None:
        return 1

    def discretise(self, grid: Grid, frame: Frame) -> Dynamics:
        spec = power_steps(self.market, self.vol, self.beta, self.scheme, grid)
        return Dynamics(grid, self._spec(grid, frame, spec), frame)
