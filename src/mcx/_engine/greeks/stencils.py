"""Finite differences: where to put the bumps, and how to weigh the prices there."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np


class Shape(NamedTuple):
    """Bumps in units of a step, farthest first."""

    offsets: tuple[int, ...]
    # Leaving out this many of the farthest gives a cruder estimate, which checks the full one.
    spare: int = 0


class Design(NamedTuple):
    """The shapes for when there is room on both sides and on one only, and the step as a share of an axis's length."""

    usual: Shape
    one_sided: Shape
    step: float
    # What truncation may leave, as a share of the derivative. A design with spare bumps checks for more.
    truncation: float = 1e-6


# By the highest derivative wanted. The narrow steps balance rounding against truncation; the wide ones are where
# the search for a step begins.
NARROW = {
    1: Design(Shape((1, 0)), Shape((1, 0)), 2.0**-21),
    2: Design(Shape((1, -1, 0)), Shape((3, 2, 1, 0)), 2.0**-10),
}
WIDE = {
    1: Design(Shape((2, -2, 1, -1), spare=2), Shape((4, 2, 1, 0), spare=1), 0.08),
    2: Design(Shape((4, -4, 2, -2, 1, -1, 0), spare=2), Shape((8, 6, 4, 2, 0), spare=1), 0.15),
}
# For a payoff that jumps, whose noise hides more truncation and falls faster with the step.
WIDEST = {order: design._replace(step=2 * design.step) for order, design in WIDE.items()}
# For a model whose time passes in whole ticks.
ONE_TICK = NARROW[1]._replace(step=1.0)
# For a payoff that has corners on only a few paths. A narrower step would hardly ever find one.
MIDDLING = NARROW[2]._replace(step=2.0**-5, truncation=1e-4)
# A one-sided stencil magnifies noise so much that a central one is better down to this share of the step.
_CENTRAL_SHARES = (1, 1 / 2, 1 / 4)
_MOST_SHRINKS = 8


class Stencil(NamedTuple):
    shape: Shape
    step: float

    @property
    def bumps(self) -> list[float]:
        return [offset * self.step for offset in self.shape.offsets]

    def weights(self, order: int) -> dict[float, float]:
        """Of the price at each bump, for the derivative of that order."""
        return self._scaled(_weights(self.shape.offsets, order), order)

    def check_weights(self, order: int) -> dict[float, float]:
        """For what the farthest bumps add to that derivative: the truncation error of a stencil without them."""
        offsets, spare = self.shape
        cruder = (0.0,) * spare + _weights(offsets[spare:], order)
        full = _weights(offsets, order)
        return self._scaled(tuple(a - b for a, b in zip(full, cruder, strict=True)), order)

    def _scaled(self, weights: tuple[float, ...], order: int) -> dict[float, float]:
        return {bump: weight / self.step**order for bump, weight in zip(self.bumps, weights, strict=True)}


@lru_cache
def _weights(offsets: tuple[int, ...], order: int) -> tuple[float, ...]:
    """The derivative at 0 of each of Lagrange's basis polynomials."""
    weights = []
    for offset in offsets:
        others = [other for other in offsets if other != offset]
        coefficient = float(np.poly(others)[-1 - order])
        weights.append(math.factorial(order) * coefficient / math.prod(offset - other for other in others))
    return tuple(weights)


def place(design: Design, step: float, allowed: Callable[[float], bool]) -> Stencil | None:
    """The best stencil all of whose bumps are allowed, if there is one."""
    return next((stencil for stencil in _candidates(design, step) if all(map(allowed, stencil.bumps))), None)


def _candidates(design: Design, step: float) -> Iterator[Stencil]:
    for _ in range(_MOST_SHRINKS):
        yield from (Stencil(design.usual, share * step) for share in _CENTRAL_SHARES)
        yield from (Stencil(design.one_sided, side * step) for side in (1, -1))
        step /= 8


def rounded(step: float) -> float:
    """To three bits, so that a bump adds to a round number exactly, and the last bits of a pilot run do not matter."""
    fraction, exponent = math.frexp(step)
    return math.ldexp(round(8 * fraction) / 8, exponent)
