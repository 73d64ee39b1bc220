"""Each derivative as a weighted sum of scenarios."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine.greeks.bumps import THETA, Axis, Derivative, highest_orders
from mcx._engine.greeks.decay import pricing_equation
from mcx._engine.greeks.scenarios import BASE, Scenarios, Sum, add
from mcx._engine.greeks.stencils import Design, Stencil, place
from mcx._engine.greeks.widths import Widths
from mcx._engine.plan import Simulation

_SPOT = Axis("spot")
# If the next date comes within this share of the expiry, the noise before it swamps a bump of the time.
_NEAR = 0.15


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
        near = THETA in wanted and (plan.product.model.tick or scenarios.quiet) < _NEAR * plan.product.expiry
        self._decay = pricing_equation(plan, scenarios.quiet) if near else None
        # The noise that a bump of the time adds is odd in the first normals. A held first coordinate mixes them all.
        self._mirrored = near and plan.frame.direction is None
        sources = {derivative: self._source(derivative) for derivative in wanted}
        orders = highest_orders(list(sources.values()))
        self._designs: dict[Axis, Design] = {}
        self._stencils: dict[Axis, Stencil] = {}
        for axis, order in orders.items():
            self._designs[axis], step = widths.design(axis, order)
            self._place(axis, step)
        self.possible = [derivative for derivative in wanted if sources[derivative].axis in self._stencils]
        self._spans = {derivative: widths.span(derivative.axis) ** derivative.order for derivative in wanted}

    def simulation(self, wanted: list[Derivative]) -> Simulation:
        """Its outputs are the price, the derivatives, then their checks."""
        sums = [self._sum(derivative, check) for check in (False, True) for derivative in wanted]
        return self._scenarios.simulation([{BASE: 1.0}, *sums])

    def traits(self, wanted: list[Derivative]) -> Traits:
        designs = [self._designs[self._source(derivative).axis] for derivative in wanted]
        return Traits(
            np.array([self._spans[derivative] for derivative in wanted]),
            np.array([design.truncation for design in designs]),
            np.array([design.usual.spare > 0 for design in designs]),
        )

    def narrow(self, biases: dict[Derivative, float]) -> None:
        """`biases` are in standard errors, and 0 where a stencil may stay."""
        worst = {
            self._source(derivative).axis: biases[derivative]
            for derivative in sorted(biases, key=biases.__getitem__)
        }
        for axis, bias in worst.items():
            if bias:
                self._place(axis, abs(self._stencils[axis].step) / (4 if bias > 16 else 2))

    def _source(self, derivative: Derivative) -> Derivative:
        return Derivative(_SPOT, 2) if self._decay and derivative == THETA else derivative

    def _place(self, axis: Axis, step: float) -> None:
        if stencil := place(self._designs[axis], step, partial(self._scenarios.allows, axis)):
            self._stencils[axis] = stencil

    def _sum(self, derivative: Derivative, check: bool) -> Sum:
        if self._decay and derivative == THETA:
            delta, gamma = (self._sum(Derivative(_SPOT, order), check) for order in (1, 2))
            return add(zip(self._decay, ({} if check else {BASE: 1.0}, delta, gamma), strict=True))
        axis, order = derivative
        stencil = self._stencils[axis]
        weights = stencil.check_weights(order) if check else stencil.weights(order)
        return self._scenarios.sum_of(axis, weights, self._mirrored and derivative == THETA)
