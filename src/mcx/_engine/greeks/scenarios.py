"""Bumped trades as legs of one job, and derivatives as weighted sums of those legs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from mcx._core.specs import LegSpec
from mcx._engine.greeks.ageing import aged_frame, aged_grid, quiet_time
from mcx._engine.greeks.bumps import Axis, bumped
from mcx._engine.plan import Plan, Simulation
from mcx._models.grid import Grid
from mcx._products.base import Product
from mcx._trades.trade import Trade


class Scenario(NamedTuple):
    axis: Axis | None = None
    bump: float = 0.0
    # Whether the noise of the quiet time has its sign changed.
    mirrored: bool = False


BASE = Scenario()
Sum: TypeAlias = dict[Scenario, float]


def add(terms: Iterable[tuple[float, Sum]]) -> Sum:
    total: Sum = defaultdict(float)
    for multiple, term in terms:
        for scenario, weight in term.items():
            total[scenario] += multiple * weight
    return total


class Scenarios:
    """Every scenario follows the Brownian paths of the plan, so that most of their noise cancels."""

    def __init__(self, trade: Trade, plan: Plan) -> None:
        self._trade, self.plan = trade, plan
        self.quiet = quiet_time(trade, plan.product)
        self._legs: dict[Scenario, LegSpec | None] = {BASE: plan.leg()}

    def allows(self, axis: Axis, bump: float) -> bool:
        return self._leg(Scenario(axis, bump) if bump else BASE) is not None

    def sum_of(self, axis: Axis, weights: dict[float, float], mirrored: bool = False) -> Sum:
        """With `mirrored`, each price is the mean of a path and its mirror image."""
        signs = (False, True) if mirrored else (False,)
        return {
            Scenario(axis if bump else None, bump, sign): weight / len(signs)
            for bump, weight in weights.items()
            for sign in signs
            if weight
        }

    def simulation(self, outputs: list[Sum]) -> Simulation:
        """The first output must be the price."""
        columns = {scenario: None for output in outputs for scenario in output}
        legs = [leg for scenario in columns if (leg := self._leg(scenario)) is not None]
        combination = np.array([[output.get(scenario, 0.0) for scenario in columns] for output in outputs])
        centres = [self.plan.tilt.centre] + [0.0] * (len(outputs) - 1)
        return self.plan.simulation_of(legs, combination, centres)

    def _leg(self, scenario: Scenario) -> LegSpec | None:
        if scenario not in self._legs:
            self._legs[scenario] = self._mirror(scenario) if scenario.mirrored else self._build(scenario)
        return self._legs[scenario]

    def _build(self, scenario: Scenario) -> LegSpec | None:
        axis, bump, plan = scenario.axis, scenario.bump, self.plan
        assert axis is not None
        tick = plan.product.model.tick
        if axis.input == "time" and (bump > max(self.quiet / 2, tick) or bump >= plan.product.expiry):
            return None
        product = bumped(self._trade, plan.product, axis, bump)
        if not isinstance(product, Product) or product.model.logarithmic != plan.product.model.logarithmic:
            return None
        if axis.input != "time":
            return plan.on_same_draws(product, plan.grid, plan.frame).leg()
        return self._a_tick_later(product) if tick else self._later(product, bump)

    def _later(self, product: Product, elapsed: float) -> LegSpec:
        plan = self.plan
        grid, frame = aged_grid(plan.grid, self.quiet, elapsed), aged_frame(plan.frame, self.quiet, elapsed)
        leg = plan.on_same_draws(product, grid, frame).leg()
        if leg.model.jumps and plan.dynamics.spec.jumps:
            # A longer life allows a few more jumps than are drawn, on far too few paths to matter.
            drawn, jumps = plan.dynamics.spec.jumps, leg.model.jumps
            jumps.thresholds = jumps.thresholds[: max(drawn.fewest + len(drawn.thresholds) - jumps.fewest, 0)]
        return leg

    def _a_tick_later(self, product: Product) -> LegSpec:
        """The first tick's steps take no time, so that the later ones keep their normals."""
        plan, tick = self.plan, product.model.tick
        grid = Grid(np.maximum(plan.grid.times - tick, 0.0), tick)
        return plan.on_same_draws(product, grid, plan.frame).leg()

    def _mirror(self, scenario: Scenario) -> LegSpec | None:
        leg, grid = self._leg(scenario._replace(mirrored=False)), self.plan.grid
        if leg is None:
            return None
        ends = np.arange(1, grid.steps + 1, dtype=np.int32)
        turn = grid.nodes([self.plan.product.model.tick or self.quiet])[0]
        return replace(leg, merge_ends=ends, merge_weights=np.where(ends <= turn, -1.0, 1.0))
