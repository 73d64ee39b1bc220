"""Where each date's features lie, from a sample of the training paths."""

import numpy as np

from mcx._core.specs import Floats
from mcx._engine.exercise.basis import Layout, Polynomials, Spline
from mcx._products.exercise import EarlyExercise

# The share of the paths that lies beyond the outermost knots, on each side.
TAIL = 1 / 128
# In standard deviations of a variable: beyond this, its products with others stop growing.
_LINE_REACH = 4.0
# In standard deviations of a step, from the next date's boundary.
_BOUNDARY_KNOTS = np.array([-2.5, -1.0, 0.0, 1.2])
_QUARTILES_APART = 1.349


class Knots:
    """`numbers` holds a, b and c for each date and feature.

    Those of the boundary's spline wait for the fit, which places them by `boundary_guides` and `next_payments`.
    """

    def __init__(self, layout: Layout, product: EarlyExercise, times: Floats, sample: Floats) -> None:
        """`sample` is shaped (dates, variables, paths)."""
        self._layout = layout
        self.numbers = np.zeros((len(times), len(layout.basis.features), 3))
        positive = not product.model.negative_prices and product.asset_weights().min() >= 0
        # Knots in a positive price are spaced by its logarithm, offset so that a price of 0 is not far away.
        self._offset = 1.125 * product.strike if positive and product.strike > 0 else 0.0
        self._sign = product.sign
        ordered, paths = np.sort(sample, axis=2), sample.shape[2]
        first, last = int(TAIL * paths), paths - 1 - int(TAIL * paths)
        limits, spaced = ordered[:, 0, [first, last]], self._spaced(sample[:, 0])
        low, high = self._spaced(limits).T
        to_come = np.maximum(_deviations_to_come(spaced), 1e-3 * (high - low) + 1e-100)
        self._place_payment(spaced, low, high, to_come)
        self.boundary_guides = self._guides(times, limits, to_come)[:-1]
        self.next_payments = np.ascontiguousarray(ordered[1:, 0])
        for n, side in layout.sides.items():
            self._place(side, ordered[:, n, np.linspace(first, last, len(side.ramps) + 1).astype(int)])
        means, deviations = sample.mean(axis=2), sample.std(axis=2)
        deviations[deviations <= 1e-9 * np.abs(means)] = 0
        self._scale(layout.lines, means, deviations, _LINE_REACH)
        if layout.polynomials is not None:
            self._place_polynomials(layout.polynomials, ordered[:, :, 0], ordered[:, :, -1], product.scale)

    def _spaced(self, payments: Floats) -> Floats:
        return self._sign * np.log1p(self._sign * payments / self._offset) if self._offset else payments

    def _payments(self, spaced: Floats) -> Floats:
        return self._sign * self._offset * np.expm1(self._sign * spaced) if self._offset else spaced

    def _features(self, regressors: list[int]) -> Floats:
        first = regressors[0] - self._layout.first_feature
        return self.numbers[:, first : first + len(regressors)]

    def _place_payment(self, spaced: Floats, low: Floats, high: Floats, to_come: Floats) -> None:
        """The knots in what exercise pays: evenly near the strike, and further apart away from it."""
        # From further out than this, next to no path comes into the money.
        rises = np.maximum.accumulate(spaced[::-1])[::-1] - spaced
        reach = np.maximum(np.sort(rises, axis=1)[:, -2], to_come / 4)
        low = np.clip(-reach, low, high)
        ends = np.arcsinh(np.array([low, high]) / to_come)
        for spline in (self._layout.fine, self._layout.coarse):
            places = np.sinh(np.linspace(ends[0], ends[1], len(spline.ramps) + 1, axis=1))
            self._place(spline, self._payments(places * to_come[:, None]))
        gate = np.clip(low, -reach, -reach / 2)[:, None] - np.outer(reach, (0.25, 0))
        _ramps(self._features([self._layout.gate]), self._payments(gate))

    def _guides(self, times: Floats, limits: Floats, to_come: Floats) -> Floats:
        """As in csrc/exercise/boundary.h. A move in the spacing scales and shifts a payment."""
        spans, remaining = np.diff(times, append=np.inf), np.maximum(times[-1] - times, 1e-100)
        moves = np.outer(to_come * np.sqrt(np.clip(spans / remaining, 0.02, 1)), _BOUNDARY_KNOTS)
        scales = np.exp(self._sign * moves) if self._offset else np.ones_like(moves)
        return np.hstack([limits, scales, self._payments(moves)])

    def _place(self, spline: Spline, knots: Floats) -> None:
        ramps = self._features(spline.ramps)
        _ramps(ramps, knots)
        self._features(spline.bowls)[:] = ramps

    def _scale(self, lines: list[int], centres: Floats, sizes: Floats, reach: float) -> None:
        slopes = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 0)
        self._features(lines)[:] = np.stack([slopes, -slopes * centres, 0 * slopes + reach], axis=2)

    def _place_polynomials(self, polynomials: Polynomials, low: Floats, high: Floats, scale: float) -> None:
        # They serve only in the money.
        low = np.column_stack([np.maximum(low[:, 0], 0), low[:, 1:]])
        self._scale(polynomials.ranges, (low + high) / 2, (high - low) / 2, 1.2)
        steep = 1e12 / scale
        self._features([polynomials.inside, polynomials.outside])[:] = [[steep, 0, 0], [-steep, 1, 0]]
        for powers in filter(None, polynomials.powers):
            self._features(powers)[:] = polynomials.family.steps(len(powers))


def _deviations_to_come(values: Floats) -> Floats:
    """Of the move from each date to the last. The quartiles look past heavy tails, but not past all the move."""
    moves = np.sort(values[-1] - values, axis=1)
    lower, upper = moves[:, [moves.shape[1] // 4, 3 * moves.shape[1] // 4]].T
    return np.asarray(np.maximum((upper - lower) / _QUARTILES_APART, moves.std(axis=1) / 2))


def _ramps(numbers: Floats, knots: Floats) -> None:
    """A ramp between each pair of knots. One with no width is always 0."""
    widths = knots[:, 1:] - knots[:, :-1]
    numbers[..., 0] = 1 / np.where(widths > 1e-9 * np.abs(knots[:, 1:]) + 1e-90, widths, np.inf)
    numbers[..., 1] = -numbers[..., 0] * knots[:, :-1]
