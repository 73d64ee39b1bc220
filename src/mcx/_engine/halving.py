"""What halving the time step does to a price: three grids that follow the same Brownian paths."""

from copy import copy
from functools import cache
from typing import NamedTuple

import numpy as np

from mcx._core import replicates
from mcx._core.job import Job
from mcx._core.specs import Floats, JobSpec
from mcx._engine.choose import make_plan
from mcx._engine.estimate import Expectations, Fit, estimate
from mcx._engine.plan import Plan, Simulation
from mcx._engine.sample import Sample, first_size
from mcx._engine.tilt import known_tilt, search_tilt
from mcx._engine.workers import Runner
from mcx._models.grid import Grid
from mcx._products.base import Product
from mcx._trades.trade import Trade

# The finest grid's price, what the first halving adds, and what the second adds, from the legs coarsest first.
_COMBINATION = np.array([[0.0, 0, 1], [-1, 1, 0], [0, -1, 1]])


class Measured(NamedTuple):
    value: float
    error: float

    def size(self, errors: float) -> float:
        """Its size, plus that many standard errors."""
        return max(abs(self.value) + errors * self.error, 0.0)


class Halvings:
    """A growing sample of the price on a grid, on its halves and on its quarters."""

    price: Measured
    first: Measured
    second: Measured

    def __init__(self, product: Product, grid: Grid, key: int, runner: Runner) -> None:
        self.grid, self._product = grid, product
        # A matching control would call for plain points, which come in no replicates.
        product = copy(product)
        product.matched_by = None
        plan = make_plan(Trade(), product, grid.split(4))
        self._begin(plan, key, runner)
        # Far out of the money, the grids would otherwise all pay nothing, and seem to agree.
        found = estimate(self._sample, Expectations(product.scale, optional_controls=True))
        if found.may_miss_rare_paths:
            tilt = known_tilt(plan) or search_tilt(plan, key, runner)
            if np.abs(tilt.shift).max() > 0.5:
                self._begin(plan.with_tilt(tilt), key, runner)

    @property
    def paths(self) -> int:
        return self._sample.paths

    @property
    def work(self) -> float:
        return self._sample.work

    def double(self) -> None:
        self._sample.grow_to(2 * self._sample.size.count)
        self._measure()

    def _begin(self, plan: Plan, key: int, runner: Runner) -> None:
        plans = [plan.but(grid=self.grid), plan.but(grid=self.grid.split(2)), plan]
        names = [name for name in plan.controls if all(each.control(name) for each in plans)]
        controls = [[control for name in names if (control := each.control(name))] for each in plans]
        legs = [plan.merged(each.leg(own), each.grid) for each, own in zip(plans[:2], controls, strict=False)]
        legs.append(plan.leg(controls[2]))
        means = _COMBINATION @ np.array([[control.mean for control in own] for own in controls])
        self._control_means: list[list[float]] = means.tolist()
        centres = np.column_stack([(plan.tilt.centre, 0, 0), means]).ravel() if plan.tilt.centre else ()
        job = Job(JobSpec(plan.sampler, legs, _combination(1 + len(names)), 0, centres))
        simulation = Simulation(job, plan.cost(legs), tuple(self._control_means[0]))
        self._jump = 0.0 if plan.method & {"conditional", "importance"} else plan.product.jump
        self._sample = Sample(simulation, key, runner, first_size(simulation))
        self._measure()

    def _measure(self) -> None:
        moments, sizes = self._sample.moments, self._control_means[0]
        if not np.isfinite(moments).all():
            raise self._product.overflow_error()
        fits = (
            Fit(*replicates.fit(moments, n * (1 + len(sizes)), means, sizes))
            for n, means in enumerate(self._control_means)
        )
        # As if one more path had crossed a jump of the payoff on one grid alone.
        least_error = self._jump / self.paths
        self.price, self.first, self.second = (
            Measured(fit.value, max(fit.error, least_error)) for fit in fits
        )


@cache
def _combination(payoffs: int) -> Floats:
    """For legs that have that many payoffs each."""
    return np.asarray(np.kron(_COMBINATION, np.eye(payoffs)))
