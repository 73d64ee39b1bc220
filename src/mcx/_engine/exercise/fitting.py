"""Fits a policy, measures its bias, and fits a better one until that is within the tolerance."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats, LegSpec
from mcx._engine.bias import Stepping, choose_steps
from mcx._engine.choose import make_plan
from mcx._engine.estimate import MEANS, replicate_estimates
from mcx._engine.exercise.basis import Layout
from mcx._engine.exercise.duality import Nested, duality_gap, shortfall
from mcx._engine.exercise.levels import Levels, exercise_levels
from mcx._engine.exercise.training import TrainingSet, fitting_cost, most_paths, rule_job
from mcx._engine.plan import Plan
from mcx._engine.sample import Sample, first_size
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner
from mcx._models.grid import Grid
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.payoff import policy_payoff
from mcx._products.exercise.rule import Policy, Rule
from mcx._trades.notes import Note
from mcx._trades.trade import Trade

# The bias of early exercise may be this many tolerances. A policy is fitted again if it is over half of that.
ALLOWED_BIAS = 3.0
# In steps of gbm.
_MOST_TRAINING_WORK, _PILOT_WORK = 2e9, 1e8
_MOST_ROUNDS = 4


class Fitted(NamedTuple):
    # It follows the policy.
    product: EarlyExercise
    grid: Grid
    # The sizes of three errors: from the model's time step, the exercise dates, and the rule.
    step_bias: float
    date_bias: float
    rule_bias: float
    # The rule on the most dates, and how surely exercise today beats waiting under it.
    finest: Nested
    lead_today: float

    @property
    def bias(self) -> float:
        return self.step_bias + self.date_bias + self.rule_bias


class Effort(NamedTuple):
    paths: int
    # Of the spline in what exercise pays.
    pieces: int
    # Where the contract's own are too many.
    dates: int


def fit(trade: Trade, product: EarlyExercise, goal: Goal, key: int, runner: Runner) -> Fitted:
    """Raises TradeError for a method or a degree that cannot apply."""
    effort = _first_effort(product, goal)
    for attempt in range(_MOST_ROUNDS):
        fitted, work = _fit_once(trade, product, goal, effort, substream(key, f"rule {attempt}"), runner)
        tolerance = fitted.finest.tolerance
        if fitted.bias <= ALLOWED_BIAS / 2 * tolerance:
            break
        better = effort
        if fitted.date_bias > 0.4 * tolerance:
            better = better._replace(dates=2 * effort.dates)
        if fitted.rule_bias > 0.6 * tolerance:
            better = better._replace(paths=4 * effort.paths, pieces=effort.pieces + 2)
        growth = better.paths * better.dates / (effort.paths * effort.dates)
        if better == effort or work * growth > _MOST_TRAINING_WORK:
            break
        effort = better
    return fitted


def upper_bound(fitted: Fitted, price: float, error: float, key: int, runner: Runner) -> tuple[float, float]:
    """The price plus the duality gap, and an allowance for any error of the dates or steps; and its error."""
    gap = duality_gap(fitted.finest, substream(key, "upper bound"), runner)
    bound = price + fitted.step_bias + fitted.date_bias
    if gap.value + 5 * gap.error < fitted.lead_today:
        return bound, error
    return bound + max(gap.value - fitted.lead_today, 0.0), math.hypot(error, gap.error)


def bias_warnings(trade: Trade, fitted: Fitted, tolerance: float) -> list[Note]:
    if trade.paths or fitted.date_bias + fitted.rule_bias <= ALLOWED_BIAS * tolerance:
        return []
    chosen = trade.basis not in (None, "auto") or trade.degree is not None
    remedy = "clear basis and degree" if chosen else "loosen the tolerance, or allow for the wider interval"
    text = (
        f"early exercise leaves a bias of {fitted.date_bias + fitted.rule_bias:.3g}, over {ALLOWED_BIAS:g} times the "
        f"tolerance of {tolerance:.3g}: {remedy}"
    )
    return [Note(text, "basis" if chosen else None)]


def _first_effort(product: EarlyExercise, goal: Goal) -> Effort:
    relative = goal.relative or goal.absolute / max(product.intrinsic, 0.1 * product.scale)
    paths = 8192 if product.market.assets == 1 else 32768
    if relative < 3e-4 or (goal.paths or 0) >= 200_000:
        return Effort(2 * paths, 10, 128)
    return Effort(paths, 8, 48)


def _fit_once(
    trade: Trade, product: EarlyExercise, goal: Goal, effort: Effort, key: int, runner: Runner
) -> tuple[Fitted, float]:
    """The policy, and the work of training it."""
    levels = exercise_levels(product, effort.dates)
    stepping = _model_steps(trade, product, levels.levels[0].times, goal, substream(key, "steps"), runner)
    make_plan(trade, product, stepping.grid)
    plan = Plan(product, stepping.grid, frozenset())
    layout = Layout(trade, product, plan.dynamics, effort.pieces)
    basis, paths = layout.basis, min(effort.paths, most_paths(plan))
    work = paths * fitting_cost(basis) * sum(len(level.times) for level in levels.levels)
    runner.expect(2 * work)
    training = TrainingSet(product, plan, layout, key, runner)
    training.draw(paths)
    policy = Policy(basis, plan.grid, tuple(training.fit(*level) for level in levels.levels))
    del training
    pilot = _pilot(product, policy, levels, goal, substream(key, "pilot"), runner)
    finest = policy.rules[0]
    cost = basis.cost + product.model.step_cost * plan.grid.steps / (len(finest.nodes) - 1)
    nested = Nested(
        rule_job(product, plan, basis, finest), cost, goal.tolerance(pilot.price) or 1e-9 * product.scale
    )
    gap = shortfall(nested, substream(key, "shortfall"), runner)
    # Exercise today is wrong only if the best rule's waiting makes up the difference.
    rule_bias = (1 + levels.extrapolation) * max(gap - pilot.lead_today, 0.0)
    step_bias = stepping.bias if pilot.policy.rules else 0.0
    followed = product.following(pilot.policy)
    return Fitted(
        followed, stepping.grid, step_bias, pilot.date_bias, rule_bias, nested, pilot.lead_today
    ), work


def _model_steps(
    trade: Trade, product: EarlyExercise, times: Floats, goal: Goal, key: int, runner: Runner
) -> Stepping:
    """The time step's error is measured on the European, whose payoff is smooth and needs no rule."""
    european = product.held(trade, product.model)
    european.dates = times[1:]
    goal = goal._replace(absolute=goal.tolerance(product.intrinsic))
    return choose_steps(trade, european, goal, key, runner)


class _Pilot(NamedTuple):
    policy: Policy
    price: float
    lead_today: float
    date_bias: float


def _pilot(
    product: EarlyExercise, policy: Policy, levels: Levels, goal: Goal, key: int, runner: Runner
) -> _Pilot:
    """Values each rule, to decide on exercise today and to see what extrapolation leaves."""
    rules = [*policy.rules, policy.rules[0].until(1)] if levels.extrapolation else policy.rules
    plan = make_plan(Trade(), product.following(policy), policy.grid)
    payoffs = [policy_payoff(product, plan.dynamics, policy.only(rule), 0.0, 1.0) for rule in rules]
    simulation = plan.simulation_of([LegSpec(plan.dynamics.spec, payoffs)], np.eye(len(rules)))
    sample = Sample(simulation, key, runner, first_size(simulation))
    while True:
        waiting = np.ascontiguousarray(sample.moments[:, MEANS : MEANS + len(rules)].T)
        if not np.isfinite(waiting).all():
            raise product.overflow_error()
        found, noise = _read_pilot(product, policy, levels.extrapolation, waiting)
        if noise <= goal.tolerance(found.price) / 3 or 2 * sample.work > _PILOT_WORK:
            return found
        sample.grow_to(2 * sample.size.count)


def _read_pilot(
    product: EarlyExercise, policy: Policy, extrapolation: float, waiting: Floats
) -> tuple[_Pilot, float]:
    """`waiting` holds each rule's replicates. Also returns the noise in what is decided from them."""
    means, errors, _ = replicate_estimates(waiting)
    today = product.intrinsic if product.today and product.intrinsic else -math.inf
    now = today > means
    values = np.where(now[:, None], today, waiting)
    weights = (1 + extrapolation, -extrapolation) if extrapolation and not now[0] else (1.0,)
    rules: list[Rule] = [
        replace(rule, weight=weight)
        for rule, weight, exercised in zip(policy.rules, weights, now, strict=False)
        if not exercised
    ]
    chosen = replace(policy, rules=tuple(rules), today=float(np.dot(weights, now[: len(weights)])))
    price = float(np.dot(weights, values[: len(weights)].mean(axis=1)))
    noise = float(errors[0]) if abs(today - means[0]) < 4 * errors[0] else 0.0
    date_bias = 0.0
    if extrapolation and now[0]:
        # What the right to wait past the first date is worth shows how near the boundary is.
        date_bias = float(max(means[0] - means[-1], 0.0)) / 2
    elif extrapolation:
        # The next term falls at least as fast as dt^1.5.
        change, error, _ = replicate_estimates((2 * values[0] - 3 * values[1] + values[2]) / (2**1.5 - 1))
        date_bias, noise = float(abs(change) + error), max(noise, float(error))
    lead = float(today - means[0] - 3 * errors[0]) if now[0] else 0.0
    return _Pilot(chosen, price, lead, date_bias), noise
