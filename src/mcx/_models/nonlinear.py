"""What the models share whose steps are not linear in normals."""

from abc import abstractmethod

import numpy as np
from numpy.typing import NDArray

from mcx._models.base import Dynamics, Frame, Model
from mcx._models.gbm import Gbm
from mcx._models.grid import Grid
from mcx._trades.trade import Trade

# Between the nodes the first-order bias is mostly removed, and what is left falls about this fast.
WATCHED_ORDER = 1.5


class NonlinearModel(Model):
    def discretise(self, grid: Grid, frame: Frame) -> Dynamics:
        if self.deterministic:
            return Gbm(Trade(), self.market).discretise(grid, frame)
        dynamics = self._dynamics(grid, frame)
        self._spec(grid, frame, dynamics.spec)
        return dynamics

    @abstractmethod
    def _dynamics(self, grid: Grid, frame: Frame) -> Dynamics:
        """Where something is random."""

    def _settle(self, *, random: bool, logarithmic: bool) -> None:
        """A price of 0 stays there. A certain path is kept as a price, as under gbm."""
        self.deterministic = not (random and self.market.spot)
        self.logarithmic = logarithmic and not self.deterministic


def held_steps(grid: Grid, frame: Frame) -> NDArray[np.bool_]:
    return np.zeros(grid.steps, bool) if frame.hold is None else frame.hold.steps(grid)
