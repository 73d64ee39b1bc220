"""Fits a rule from the last date back (Longstaff and Schwartz, 2001).

One regression a date finds both the value of waiting and a hedge (Potters, Bouchaud and Sestovic, 2001). The
hedge's gains are taken out of each path's value, so that the next regression has little noise to see through.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mcx._core import LANES, exercise
from mcx._core.job import Job
from mcx._core.specs import Floats, JobSpec, LegSpec
from mcx._engine.exercise.basis import Layout
from mcx._engine.exercise.knots import TAIL, Knots
from mcx._engine.exercise.starts import dispersed_starts
from mcx._engine.plan import Plan
from mcx._engine.sample import TASK_WORK
from mcx._engine.streams import substream
from mcx._engine.workers import Runner
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.payoff import black_terms, policy_payoff
from mcx._products.exercise.rule import (
    EUROPEAN,
    EUROPEAN_GAIN,
    FIRST_NUMBER,
    RESIDUAL,
    VARIABLES,
    Basis,
    Policy,
    Rule,
)

# The cap on the stored paths of one row.
MOST_BYTES = 256 << 20
_SURVEYED_BLOCKS = 16
# How far the paths' starts are spread, as a share of the standard deviation at expiry.
_DISPERSION = 0.2
# As a number of typical paths on which the term is seen to be worth nothing.
_VALUE_RIDGE, _HEDGE_RIDGE = 1e-3, 0.1


def rule_job(product: EarlyExercise, plan: Plan, basis: Basis, rule: Rule) -> Job:
    """One fully hedged rule on the plan's grid, for the functions of `_core.exercise`."""
    payoff = policy_payoff(product, plan.dynamics, Policy(basis, plan.grid, (rule,)), 0.0, 1.0)
    return Job(JobSpec(plan.sampler, [LegSpec(plan.dynamics.spec, [payoff])], np.eye(1)))


def most_paths(plan: Plan) -> int:
    batch = exercise.BATCH * LANES
    return max(MOST_BYTES // (8 * _stored_rows(plan) * batch), 1) * batch


def _stored_rows(plan: Plan) -> int:
    spec, steps = plan.dynamics.spec, plan.grid.steps
    return (steps + 1) * len(spec.start) + spec.factors * steps


def fitting_cost(basis: Basis) -> float:
    """For one path and date, in steps of gbm."""
    return 2 * basis.cost + basis.terms**2 / 70


class TrainingSet:
    """Stored paths, independent of those that are priced. Any rule on the plan's nodes can be fitted to them."""

    def __init__(self, product: EarlyExercise, plan: Plan, layout: Layout, key: int, runner: Runner) -> None:
        self._product, self._plan, self._layout, self._key, self._runner = product, plan, layout, key, runner
        self.blocks = np.empty((0, _stored_rows(plan), LANES))

    def draw(self, paths: int, dispersion: float = _DISPERSION) -> None:
        """As many of those paths as the cap allows."""
        product, plan = self._product, self._plan
        batches = math.ceil(min(paths, most_paths(plan)) / (LANES * exercise.BATCH))
        self.blocks = np.empty((batches * exercise.BATCH, _stored_rows(plan), LANES))
        ends = np.array([0.0, product.expiry])
        job = rule_job(product, plan, self._layout.basis, self._blank_rule(ends, np.ones(2, bool)))
        start, scouts = np.array(plan.dynamics.spec.start), self.blocks[: exercise.BATCH]
        scouts[:, : len(start)] = start[:, None]
        self._draw(job, substream(self._key, "scouts"), scouts)
        finals = np.hstack(list(scouts[:, plan.dynamics.final_cells]))
        if not np.isfinite(finals).all():
            raise product.overflow_error()
        self.blocks[:, : len(start)] = dispersed_starts(
            product, plan.dynamics, finals, dispersion, self._key, len(self.blocks)
        )
        self._draw(job, self._key, self.blocks)

    def keep_quarter(self) -> None:
        self.blocks = self.blocks[: math.ceil(len(self.blocks) / (4 * exercise.BATCH)) * exercise.BATCH]

    def _draw(self, job: Job, key: int, blocks: Floats) -> None:
        chunks = _chunks(len(blocks), self._plan.grid.steps * self._product.model.step_cost)
        self._runner.map(
            [partial(exercise.draw, job, key, first, blocks[first:][:count]) for first, count in chunks]
        )

    def _blank_rule(self, times: Floats, exercisable: NDArray[np.bool_]) -> Rule:
        basis = self._layout.basis
        table = np.zeros((len(times), basis.first_coefficient + basis.terms))
        nodes = self._plan.grid.nodes(times)
        table[:, :RESIDUAL] = black_terms(self._product, self._plan.dynamics, nodes)
        return Rule(nodes, exercisable, table)

    def survey(self, job: Job, most_blocks: int = _SURVEYED_BLOCKS) -> Floats:
        """Some paths' variables and then the advantage of exercise, shaped (dates, variables + 1, paths)."""
        blocks = self.blocks[:most_blocks]
        chunks = _chunks(len(blocks), self._plan.grid.steps * self._layout.basis.cost)
        tasks = [partial(exercise.survey, job, blocks[first:][:count]) for first, count in chunks]
        found = np.concatenate(self._runner.map(tasks))
        return found.transpose(1, 2, 0, 3).reshape(*found.shape[1:3], -1)

    def fit(self, times: Floats, exercisable: NDArray[np.bool_]) -> Rule:
        rule, dates = self._blank_rule(times, exercisable), len(times) - 1
        fit, cost = self._begin_fit(rule, times), fitting_cost(self._layout.basis)
        if len(_chunks(len(self.blocks), cost, exercise.BATCH)) > 1:
            for date in reversed(range(dates)):
                self._share_out(fit, date)
        else:
            # Many dates go in one call, since each return to Python must wait for any other row that is there.
            each = max(int(TASK_WORK / (len(self.blocks) * LANES * cost)), 1)
            for latest in range(dates - 1, -1, -each):
                self._runner.map([partial(fit.fit_dates, latest, max(latest - each + 1, 0))])
        if not np.isfinite(rule.table).all():
            raise self._product.overflow_error()
        return rule

    def _begin_fit(self, rule: Rule, times: Floats) -> exercise.Fit:
        layout, basis = self._layout, self._layout.basis
        job = rule_job(self._product, self._plan, basis, rule)
        sample = self.survey(job)[:, :-1]
        knots = Knots(layout, self._product, times, sample)
        rule.table[:-1, FIRST_NUMBER : basis.first_coefficient] = knots.numbers.reshape(len(times), -1)[:-1]
        boundary = FIRST_NUMBER + 3 * (layout.boundary.ramps[0] - layout.first_feature)
        columns, ridges = (RESIDUAL, boundary, basis.first_coefficient), _ridges(layout, sample)
        return exercise.Fit(
            job, rule.table, self.blocks, columns, ridges, knots.boundary_guides, knots.next_payments, TAIL
        )

    def _share_out(self, fit: exercise.Fit, date: int) -> None:
        basis, blocks = self._layout.basis, len(self.blocks)
        chunks = _chunks(blocks, basis.cost, exercise.BATCH)
        exercised = self._runner.map([partial(fit.settle_after, date, *chunk) for chunk in chunks])
        fit.place_boundary(date, sum(exercised))
        chunks = _chunks(blocks, fitting_cost(basis), exercise.BATCH)
        products, *more = self._runner.map([partial(fit.regress, date, *chunk) for chunk in chunks])
        fit.solve(date, sum(more, products))


def _chunks(blocks: int, cost: float, multiple: int = 1) -> list[tuple[int, int]]:
    """(first, count) for pieces of a millisecond or so, at `cost` a path. The order of the sums ignores the threads."""
    each = max(int(TASK_WORK / (4 * cost * LANES * multiple)), 1) * multiple
    return [(first, min(each, blocks - first)) for first in range(0, blocks, each)]


def _ridges(layout: Layout, sample: Floats) -> Floats:
    """For each date and term. A term that is nearly 0 on every path would otherwise get a huge coefficient, and
    be wild on the rare path where it is not."""
    basis, sums = layout.basis, len(layout.variables.sums)
    moves = np.median(np.abs(np.diff(sample[:, :sums, ::4], axis=0)), axis=2)
    sizes = np.ones((len(moves), layout.first_feature + len(basis.features)))
    sizes[:, VARIABLES : layout.first_gain] = 0
    sizes[:, layout.first_gain : layout.first_gain + sums] = moves
    sizes[:, [EUROPEAN, EUROPEAN_GAIN]] = 0.3 * moves[:, :1]
    weights = np.repeat([_VALUE_RIDGE, _HEDGE_RIDGE], [len(basis.value_terms), len(basis.hedge_terms)])
    terms = np.array(basis.value_terms + basis.hedge_terms)
    return np.ascontiguousarray(weights * np.square(sizes[:, terms].prod(axis=2)))
