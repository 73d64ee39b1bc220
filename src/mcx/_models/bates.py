"""Bates's model: heston with compensated jumps whose logarithm is normal."""

from mcx._models.base import Dynamics, Frame, Hold
from mcx._models.grid import Grid
from mcx._models.heston import Heston
from mcx._models.jumps import JUMP_TERMS, Jumps
from mcx._models.market import Market
from mcx._trades.trade import Trade


class Bates(Heston):
    name = "bates"
    required = (*Heston.required, *JUMP_TERMS)

    def __init__(self, trade: Trade, market: Market) -> None:
        super().__init__(trade, market)
        self.jumps = Jumps(trade, self.name, market.expiry)
        self._terms |= self.jumps.terms
        self._settle(random=self._diffuses or bool(self.jumps), logarithmic=True)

    def holdable(self, hold: Hold) -> Hold | None:
        return super().holdable(hold) if self._diffuses else None

    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        dynamics = super()._dynamics(grid, frame)
        # Each scheme's first coefficient is the carry.
        dynamics.spec.coefficients[:, 0] -= self.jumps.compensation(grid)
        dynamics.spec.jumps = self.jumps.spec(grid, frame)
        return dynamics
