"""Where each date's features lie, from a sample of the training paths."""

import numpy as np

from mcx._core.specs import Floats
from mcx._engine.exercise.basis import Layout, Spline
from mcx._products.exercise import EarlyExercise

# The share of the paths that lies beyond the outermost knots, on each side.
_TAIL = 1 / 128
# In standard deviations of a variable: beyond this, its products with others stop growing.
_LINE_REACH = 4.0
# In standard deviations of a step, from the next date's boundary.
_BOUNDARY_KNOTS = np.array([-2.5, -1.0, 0.0, 1.2])
_QUARTILES_APART = 1.349


class Knots:
    """`numbers` holds a, b and c for each date and feature. All but the boundary's are known from the start."""

    def __init__(self, layout: Layout, product: EarlyExercise, times: Floats, sample: Floats) -> None:
        """`sample` is shaped (dates, variables, paths)."""
        self._layout = layout
        self.numbers = np.zeros((len(times), len(layout.basis.features), 3))
        positive = not product.model.negative_prices and product.asset_weights().min() >= 0
        # Knots in a positive price are spaced by its logarithm, offset so that a price of 0 is not far away.
        self._offset = 1.125 * product.strike if positive and product.strike > 0 else 0.0
        self._sign = product.sign
        ordered = np.sort(sample, axis=2)
        tail = int(_TAIL * sample.shape[2])
        self._ordered = self._spaced(ordered[:, 0])
        self._low, self._high = self._ordered[:, tail], self._ordered[:, -1 - tail]
        self._place_first(times, self._spaced(sample[:, 0]))
        for n, side in layout.sides.items():
            places = np.linspace(tail, sample.shape[2] - 1 - tail, len(side.ramps) + 1).astype(int)
            self._place(side, ordered[:, n, places])
        means, deviations = sample.mean(axis=2), sample.std(axis=2)
        self._scale(
            layout.lines, means, np.where(deviations > 1e-9 * np.abs(means), deviations, 0), _LINE_REACH
        )
        if layout.family is not None:
            self._place_polynomials(ordered[:, :, 0].copy(), ordered[:, :, -1], product.scale)

    def _spaced(self, payments: Floats) -> Floats:
        return self._sign * np.log1p(self._sign * payments / self._offset) if self._offset else payments

    def _payments(self, spaced: Floats) -> Floats:
        return self._sign * self._offset * np.expm1(self._sign * spaced) if self._offset else spaced

    def _features(self, regressors: list[int]) -> Floats:
        first = regressors[0] - self._layout.first_feature
        return self.numbers[:, first : first + len(regressors)]

    def _place_first(self, times: Floats, spaced: Floats) -> None:
        """Evenly near the strike, and further apart away from it."""
        moves = np.sort(spaced[-1] - spaced, axis=1)
        lower, upper = moves[:, [moves.shape[1] // 4, 3 * moves.shape[1] // 4]].T
        left = np.maximum((upper - lower) / _QUARTILES_APART, moves.std(axis=1) / 2)
        left = np.maximum(left, 1e-3 * (self._high - self._low) + 1e-100)
        spans, remaining = np.diff(times, append=np.inf), np.maximum(times[-1] - times, 1e-100)
        self._step = left * np.sqrt(np.clip(spans / remaining, 0.02, 1))
        # From further out than this, next to no path comes into the money.
        rises = np.maximum.accumulate(spaced[::-1])[::-1] - spaced
        reach = np.maximum(np.sort(rises, axis=1)[:, -2], left / 4)
        low = np.clip(-reach, self._low, self._high)
        ends = np.arcsinh(np.array([low, self._high]) / left)
        for spline in (self._layout.fine, self._layout.coarse):
            places = np.sinh(np.linspace(ends[0], ends[1], len(spline.ramps) + 1, axis=1))
            self._place(spline, self._payments(places * left[:, None]))
        gate = np.clip(low, -reach, -reach / 2)[:, None] - np.outer(reach, (0.25, 0))
        _ramps(self._features([self._layout.gate]), self._payments(gate))

    def _place(self, spline: Spline, knots: Floats, dates: slice = slice(None)) -> None:
        ramps = self._features(spline.ramps)[dates]
        _ramps(ramps, knots)
        self._features(spline.bowls)[dates] = ramps

    def _scale(self, lines: list[int], centres: Floats, sizes: Floats, reach: float) -> None:
        slopes = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 0)
        self._features(lines)[:] = np.stack([slopes, -slopes * centres, 0 * slopes + reach], axis=2)

    def _place_polynomials(self, low: Floats, high: Floats, scale: float) -> None:
        layout = self._layout
        assert layout.family is not None
        low[:, 0] = np.maximum(low[:, 0], 0)
        self._scale(layout.ranges, (low + high) / 2, (high - low) / 2, 1.2)
        self._features([layout.inside, layout.outside])[:] = [[1e12 / scale, 0, 0], [-1e12 / scale, 1, 0]]
        for powers in layout.powers if layout.degree else ():
            self._features(powers)[:] = layout.family.steps(layout.degree)

    def place_boundary(self, date: int, exercised: float) -> None:
        """`exercised` is the share of the paths that exercise on the next date. They are taken to be the deepest."""
        if _TAIL < exercised < 1 - _TAIL:
            boundary = self._ordered[date + 1, int((1 - exercised) * self._ordered.shape[1])]
            knots = (boundary + self._step[date] * _BOUNDARY_KNOTS).clip(self._low[date], self._high[date])
            self._place(self._layout.boundary, self._payments(knots)[None], slice(date, date + 1))


def _ramps(numbers: Floats, knots: Floats) -> None:
    """A ramp between each pair of knots. One with no width is always 0."""
    widths = knots[:, 1:] - knots[:, :-1]
    numbers[..., 0] = 1 / np.where(widths > 1e-9 * np.abs(knots[:, 1:]) + 1e-90, widths, np.inf)
    numbers[..., 1] = -numbers[..., 0] * knots[:, :-1]
