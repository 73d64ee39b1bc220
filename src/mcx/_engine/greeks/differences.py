"""Each derivative as a weighted sum of scenarios."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine.greeks.bumps import GAMMA, PRICE, THETA, Axis, Derivative, highest_orders
from mcx._engine.greeks.equation import Multiples, pricing_equation
from mcx._engine.greeks.scenarios import BASE, Scenarios, Sum, add
from mcx._engine.greeks.stencils import Design, Stencil, place
from mcx._engine.greeks.widths import Smoothness, Widths
from mcx._engine.plan import Simulation

# If the next date comes within this share of the expiry, the noise before it swamps a bump of the time.
_NEAR = 0.15
# In standard errors: a bias that halving the step is not likely to cure.
_FAR_TOO_WIDE = 16.0


class Traits(NamedTuple):
    """An entry for each derivative."""

    # What turns it into a typical change in price.
    spans: Floats
    # The share of it that truncation may leave unnoticed.
    truncations: Floats
    # Whether its stencil is wide, and so has a check.
    checked: NDArray[np.bool_]


class Differences:
    def __init__(self, scenarios: Scenarios, widths: Widths, wanted: list[Derivative]) -> None:
        plan = scenarios.plan
        self._scenarios, self.scale = scenarios, plan.product.scale
        near = (plan.product.model.tick or scenarios.quiet) < _NEAR * plan.product.expiry
        # The noise that a bump of the time adds is odd in the first normals. A held first coordinate mixes them all.
        self._mirrored = near and plan.frame.direction is None
        implied = _implied(scenarios, widths, near) if THETA in wanted or GAMMA in wanted else {}
        self._parts = {derivative: implied.get(derivative, {derivative: 1.0}) for derivative in wanted}
        self._designs: dict[Axis, Design] = {}
        self._stencils: dict[Axis, Stencil] = {}
        for axis, order in highest_orders([part for parts in self._parts.values() for part in parts]).items():
            self._designs[axis], step = widths.design(axis, order)
            self._place(axis, step)
        self.possible = [
            derivative for derivative in wanted if self._axes(derivative) <= self._stencils.keys()
        ]
        self._spans = {derivative: widths.span(derivative.axis) ** derivative.order for derivative in wanted}

    def simulation(self, wanted: list[Derivative]) -> Simulation:
        """Its outputs are the price, the derivatives, then their checks."""
        sums = [
            add((multiple, self._sum(part, check)) for part, multiple in self._parts[derivative].items())
            for check in (False, True)
            for derivative in wanted
        ]
        return self._scenarios.simulation([{BASE: 1.0}, *sums])

    def traits(self, wanted: list[Derivative]) -> Traits:
        designs = [[self._designs[axis] for axis in self._axes(derivative)] for derivative in wanted]
        return Traits(
            np.array([self._spans[derivative] for derivative in wanted]),
            np.array([max(design.truncation for design in used) for used in designs]),
            np.array([any(design.usual.spare for design in used) for used in designs]),
        )

    def narrow(self, biases: dict[Derivative, float]) -> None:
        """`biases` are in standard errors, and 0 where a stencil may stay."""
        for axis, stencil in list(self._stencils.items()):
            worst = max((bias for found, bias in biases.items() if axis in self._axes(found)), default=0.0)
            if worst and stencil.shape.spare:
                self._place(axis, abs(stencil.step) / (4 if worst > _FAR_TOO_WIDE else 2))

    def _axes(self, derivative: Derivative) -> set[Axis]:
        return {part.axis for part in self._parts[derivative]}

    def _place(self, axis: Axis, step: float) -> None:
        if stencil := place(self._designs[axis], step, partial(self._scenarios.allows, axis)):
            self._stencils[axis] = stencil

    def _sum(self, derivative: Derivative, check: bool) -> Sum:
        if derivative == PRICE:
            return {} if check else {BASE: 1.0}
        axis, order = derivative
        stencil = self._stencils[axis]
        weights = stencil.check_weights(order) if check else stencil.weights(order)
        return self._scenarios.sum_of(axis, weights, self._mirrored and derivative == THETA)


def _implied(scenarios: Scenarios, widths: Widths, near: bool) -> dict[Derivative, Multiples]:
    """Any Greek that is better taken from the others than from bumps of its own."""
    plan, expiry = scenarios.plan, scenarios.plan.product.expiry
    # Across a jump, the variance of a second difference grows as the cube of that of a first.
    prefers_time = widths.payoff == Smoothness.JUMPS and widths.length(THETA.axis) >= _NEAR * expiry
    equation = pricing_equation(plan, scenarios.quiet) if near or prefers_time else None
    if equation is None:
        return {}
    if not prefers_time:
        return {THETA: equation.theta()}
    exact = plan.product.model.bias_order(plan.product.watched) is None
    return {GAMMA: equation.gamma()} if exact and equation.shows_gamma(expiry) else {}
