"""Fits a rule from the last date back (Longstaff and Schwartz, 2001).

One regression a date finds both the value of waiting and a hedge (Potters, Bouchaud and Sestovic, 2001). The
hedge's gains are taken out of each path's value, so that the next regression has little noise to see through.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mcx._core import LANES, draws, exercise
from mcx._core.job import Job
from mcx._core.specs import Floats, JobSpec, LegSpec
from mcx._engine.exercise.basis import Layout
from mcx._engine.exercise.knots import Knots
from mcx._engine.plan import Plan
from mcx._engine.sample import TASK_WORK
from mcx._engine.streams import substream
from mcx._engine.workers import Runner
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.payoff import black_terms, policy_payoff
from mcx._products.exercise.rule import EUROPEAN, EUROPEAN_GAIN, RESIDUAL, VARIABLES, Basis, Policy, Rule

# The cap on the stored paths of one row.
MOST_BYTES = 256 << 20
_SURVEYED_BLOCKS = 16
# How far the paths' starts are spread, as a share of the standard deviation at expiry.
_DISPERSION = 0.2
# Of a logarithm, for that purpose.
_MOST_DEVIATION = 2.0
# As a number of typical paths on which the term is seen to be worth nothing.
_VALUE_RIDGE, _HEDGE_RIDGE = 1e-3, 0.1


def rule_job(product: EarlyExercise, plan: Plan, basis: Basis, rule: Rule) -> Job:
    """One fully hedged rule on the plan's grid, for the functions of `_core.exercise`."""
    payoff = policy_payoff(product, plan.dynamics, Policy(basis, plan.grid, (rule,)), 0.0, 1.0)
    return Job(JobSpec(plan.sampler, [LegSpec(plan.dynamics.spec, [payoff])], np.eye(1)))


def most_paths(plan: Plan) -> int:
    return max(MOST_BYTES // (8 * _stored_rows(plan) * LANES * exercise.BATCH), 1) * exercise.BATCH * LANES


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
        start = np.array(plan.dynamics.spec.start)
        scouts = self.blocks[: exercise.BATCH]
        scouts[:, : len(start)] = start[:, None]
        self._draw(job, substream(self._key, "scouts"), scouts)
        self.blocks[:, : len(start)] = self._dispersed(start, scouts, dispersion)
        self._draw(job, self._key, self.blocks)

    @property
    def paths(self) -> int:
        return len(self.blocks) * LANES

    def keep_quarter(self) -> None:
        self.blocks = self.blocks[: math.ceil(len(self.blocks) / (4 * exercise.BATCH)) * exercise.BATCH]

    def _chunks(self, blocks: int, cost: float, multiple: int = 1) -> list[slice]:
        """Each a millisecond or so, at `cost` a path. The cut, and so the order of the sums, ignores the threads."""
        each = max(int(TASK_WORK / (4 * cost * LANES * multiple)), 1) * multiple
        return [slice(first, first + each) for first in range(0, blocks, each)]

    def _draw(self, job: Job, key: int, blocks: Floats) -> None:
        chunks = self._chunks(len(blocks), self._plan.grid.steps * self._product.model.step_cost)
        self._runner.map([partial(exercise.draw, job, key, part.start, blocks[part]) for part in chunks])

    def _dispersed(self, start: Floats, scouts: Floats, dispersion: float) -> Floats:
        """Starts around the spot, so that the first dates' rules hold nearby too (Rasmussen, 2005), and from
        there to a distant strike, which few paths would otherwise reach."""
        product, spec = self._product, self._plan.dynamics.spec
        last = self._plan.grid.steps * len(start)
        final = scouts[:, last : last + spec.assets].transpose(1, 0, 2).reshape(spec.assets, -1)
        if not np.isfinite(final).all():
            raise product.overflow_error()
        spots, strike = start[: spec.assets, None], self._plan.dynamics.level(product.strike)
        # From the upper tail, since the lower may be prices that have reached 0.
        middle, upper = np.sort(final, axis=1)[:, [final.shape[1] // 2, -final.shape[1] // 6]].T
        deviations = np.minimum(upper - middle, _MOST_DEVIATION if spec.logarithmic else np.inf)[:, None]
        normals = draws.normals(substream(self._key, "starts"), 0, len(self.blocks), len(start))
        moves = dispersion * deviations * normals[:, : spec.assets]
        if spec.assets == 1 and product.asset_weights()[0] == 1:
            beyond = np.clip(product.sign * (strike - spots) - deviations, 0, 8 * deviations)
            moves += (
                product.sign * beyond * draws.uniforms(substream(self._key, "strike"), 0, len(self.blocks), 1)
            )
        if not (spec.logarithmic or product.model.negative_prices):
            moves = np.where(moves < 0, spots * np.expm1(moves / (spots + 1e-100)), moves)
        others = start[spec.assets :, None] * np.exp(0.1 * normals[:, spec.assets :])
        return np.concatenate([spots + moves, others], axis=1)

    def _blank_rule(self, times: Floats, exercisable: NDArray[np.bool_]) -> Rule:
        basis = self._layout.basis
        table = np.zeros((len(times), basis.first_coefficient + basis.terms))
        nodes = self._plan.grid.nodes(times)
        table[:, :RESIDUAL] = black_terms(self._product, self._plan.dynamics, nodes)
        return Rule(nodes, exercisable, table)

    def survey(self, job: Job, count: int = _SURVEYED_BLOCKS) -> Floats:
        """Some paths' variables and then the advantage of exercise, shaped (dates, variables + 1, paths)."""
        blocks = self.blocks[:count]
        chunks = self._chunks(len(blocks), self._plan.grid.steps * self._layout.basis.cost)
        found = np.concatenate(self._runner.map([partial(exercise.survey, job, blocks[c]) for c in chunks]))
        return found.transpose(1, 2, 0, 3).reshape(*found.shape[1:3], -1)

    def fit(self, times: Floats, exercisable: NDArray[np.bool_]) -> Rule:
        basis, rule = self._layout.basis, self._blank_rule(times, exercisable)
        job, table = rule_job(self._product, self._plan, basis, rule), rule.table
        sample = self.survey(job)[:, :-1]
        knots, ridges = Knots(self._layout, self._product, times, sample), _ridges(self._layout, sample)
        diagonal = np.diag_indices(basis.terms)
        carried = exercise.new_carried(job, len(self.blocks))
        fits = self._chunks(len(carried), fitting_cost(basis), exercise.BATCH)
        settlements = self._chunks(len(carried), basis.cost)
        for date in reversed(range(len(times) - 1)):
            settle = partial(exercise.settle, job, table, date + 1)
            exercised = self._runner.map([partial(settle, self.blocks[c], carried[c]) for c in settlements])
            knots.place_boundary(date, sum(exercised) / self.paths)
            table[date, RESIDUAL + 1 : basis.first_coefficient] = knots.numbers[date].ravel()
            regress = partial(exercise.regress, job, table, date)
            tasks = [partial(regress, self.blocks[c], carried[c]) for c in fits]
            products, *more = self._runner.map(tasks)
            products = sum(more, products)
            products[diagonal] += ridges[date]
            squares = exercise.solve(products, table[date, basis.first_coefficient :])
            table[date, RESIDUAL] = math.sqrt(squares / self.paths)
        if not np.isfinite(table).all():
            raise self._product.overflow_error()
        return rule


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
    return np.asarray(
        weights * np.square(sizes[:, np.array(basis.value_terms + basis.hedge_terms)].prod(axis=2))
    )
