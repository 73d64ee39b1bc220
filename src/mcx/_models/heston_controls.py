"""Controls on Heston's variance, with means that are exact for the steps as they are simulated.

Given the variance's path, an option on the final price is a smooth function of two numbers: the integrated variance
I, and the noise that drove it, which is U = v(T) + kappa I up to a constant. A few of exp(-a U - b I) fit such a
function closely, and being bounded they add no tail of their own.
"""

from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.base import Control
from mcx._models.grid import Grid

# a and b, in units of the means of U and I: the four that left the least error over a range of calls and puts.
_A, _B = np.array([[0.25, 0.25, 1.0, 2.0], [0.5, 4.0, 0.25, 0.0]])[:, :, None]
_NAMES = tuple(f"laplace_{number}" for number in range(1, len(_A) + 1))
# The terms of the geometric payoff that make it the exponential itself.
_EXPONENTIAL = (0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0)
# Beyond this, the exponential and its mean could leave the range of a double.
_MOST_EXPONENT = 100.0


class Variance(NamedTuple):
    """The variance on a grid, as row 1 of a state that is `width` rows a node."""

    v0: float
    kappa: float
    theta: float
    vol_of_vol: float
    grid: Grid
    width: int

    @property
    def _cells(self) -> Integers:
        return np.arange(1, (self.grid.steps + 1) * self.width, self.width, dtype=np.int32)

    @property
    def _means(self) -> Floats:
        return self.theta + (self.v0 - self.theta) * np.exp(-self.kappa * self.grid.times[1:])

    def linear_controls(self) -> dict[str, Control]:
        cells, means, weights = self._cells[1:], self._means, self.grid.spans / self.grid.expiry
        return {
            "average_variance": Control(PayoffSpec("state", (), cells, weights), float(weights @ means)),
            "final_variance": Control(PayoffSpec("state", (), cells[-1:], (1.0,)), float(means[-1])),
        }

    def qe_controls(self) -> dict[str, Control]:
        """The core divides each step's exponential by its mean under that step's own law."""
        rates = self._rates()
        return {
            name: Control(PayoffSpec("laplace", table=row), 1.0)
            for name, row in zip(_NAMES, rates, strict=False)
        }

    def exact_controls(self, unit: Floats, decay: Floats, shape: float) -> dict[str, Control]:
        """For steps that draw `unit` times a chi-square with 2 `shape` degrees of freedom and a noncentrality of
        `decay` v / `unit`. The logarithm of each exponential's mean is then affine in v."""
        rates = self._rates()
        scales = 1 - 2 * rates * unit
        weights = np.zeros((len(rates), self.grid.steps + 1))
        weights[:, 1:] = rates
        weights[:, :-1] -= rates * decay / scales
        means = np.exp(-shape * np.log(scales).sum(axis=1)).tolist()
        cells = self._cells
        return {
            name: Control(PayoffSpec("geometric", _EXPONENTIAL, cells, row), mean)
            for name, row, mean in zip(_NAMES, weights, means, strict=False)
        }

    def _rates(self) -> Floats:
        """For each control, the multiple of each step's new variance in the exponent; no rows if they are too large.

        E[exp(-a U - b I)] from a node on is a multiple of exp(-B v), where B follows a Riccati equation.
        """
        grid, kappa, means = self.grid, self.kappa, self._means
        spans, squared = grid.spans, self.vol_of_vol**2
        total = float(spans @ means) + float(spans[0]) * (self.v0 - float(means[0])) / 2
        final = _A / (float(means[-1]) + kappa * total)
        running = _B / total + kappa * final
        speed = np.sqrt(kappa * kappa + 2 * squared * running) + 1e-100
        ahead = np.tanh(speed * ((grid.expiry - grid.times[1:]) / 2)) / speed
        rates: Floats = (final + (2 * running - kappa * final) * ahead) / (
            1 + (kappa + squared * final) * ahead
        )
        rates += running * (spans / 2)
        return -rates if (rates @ spans).max() * squared < _MOST_EXPONENT else rates[:0]
