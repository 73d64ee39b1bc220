"""Values fitted rules side by side on fresh paths: to decide on exercise today, and to see what each one adds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcx._core.specs import Floats, LegSpec
from mcx._engine.choose import make_plan
from mcx._engine.estimate import MEANS, replicate_estimates
from mcx._engine.sample import Sample, first_size
from mcx._engine.stopping import Goal
from mcx._engine.workers import Runner
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.payoff import policy_payoff
from mcx._products.exercise.rule import Policy, Rule
from mcx._trades.trade import Trade

# In steps of gbm.
_MOST_WORK = 1.5e8
# Of the tolerance: how closely a bias must be known.
_CLEAR = 0.4
# Of the cost of a delay; see `_boundary_bias`. Against exact American puts the worst is about 0.6.
_BOUNDARY_SHARE = 0.75


class Choice(NamedTuple):
    """The rules' weights, exercise today included, and what follows from them."""

    policy: Policy
    price: float
    # How surely exercise today beats waiting under the finest rule; 0 if it does not.
    lead_today: float
    date_bias: float


def _rounds(
    product: EarlyExercise, policy: Policy, rules: Sequence[Rule], key: int, runner: Runner
) -> Iterator[Floats]:
    """Each rule's value of waiting, shaped (rules, replicates), on twice the paths each time."""
    plan = make_plan(Trade(), product.following(replace(policy, rules=tuple(rules))), policy.grid)
    payoffs = [policy_payoff(product, plan.dynamics, policy.only(rule), 0.0, 1.0) for rule in rules]
    simulation = plan.simulation_of([LegSpec(plan.dynamics.spec, payoffs)], np.eye(len(rules)))
    sample = Sample(simulation, key, runner, first_size(simulation))
    while True:
        waiting = np.ascontiguousarray(sample.moments[:, MEANS : MEANS + len(rules)].T)
        if not np.isfinite(waiting).all():
            raise product.overflow_error()
        yield waiting
        if 2 * sample.work > _MOST_WORK:
            return
        sample.grow_to(2 * sample.size.count)


def choose_policy(
    product: EarlyExercise, policy: Policy, extrapolation: float, goal: Goal, key: int, runner: Runner
) -> Choice:
    """`policy` holds a rule for each level, the finest first."""
    rules = [*policy.rules, policy.rules[0].until(1)] if extrapolation else policy.rules
    for waiting in _rounds(product, policy, rules, key, runner):
        choice, noise = _choose(product, policy, extrapolation, waiting)
        if noise <= _CLEAR * goal.tolerance(choice.price):
            break
    return choice


def _choose(
    product: EarlyExercise, policy: Policy, extrapolation: float, waiting: Floats
) -> tuple[Choice, float]:
    """Also returns the noise in what it decides."""
    means, errors, _ = replicate_estimates(waiting)
    today = product.intrinsic if product.today and product.intrinsic else -math.inf
    now = today > means
    values = np.where(now[:, None], today, waiting)
    weights = (1 + extrapolation, -extrapolation) if extrapolation and not now[0] else (1.0,)
    rules = tuple(replace(policy.rules[n], weight=weight) for n, weight in enumerate(weights) if not now[n])
    chosen = replace(policy, rules=rules, today=float(np.dot(weights, now[: len(weights)])))
    price = float(np.dot(weights, values[: len(weights)].mean(axis=1)))
    noise = float(errors[0]) if abs(today - means[0]) < 4 * errors[0] else 0.0
    date_bias = _boundary_bias(today, float(means[0]), float(means[-1])) if extrapolation else 0.0
    if extrapolation and not now[0]:
        # The change from the coarser pair's extrapolation to the finer's, whose error falls as dt^2.
        change, error, _ = replicate_estimates((2 * values[0] - 3 * values[1] + values[2]) / 3)
        date_bias, noise = max(date_bias, math.hypot(change, error)), max(noise, float(error))
    lead = float(today - means[0] - 3 * errors[0]) if now[0] else 0.0
    return Choice(chosen, price, lead, date_bias), noise


def _boundary_bias(today: float, waiting: float, next_date: float) -> float:
    """With the spot at the exercise boundary, extrapolation fails by much of what it costs to put off
    exercise by one date. The error fades on both sides: as the time value grows, and as the right to wait longer
    loses its worth."""
    delay = today - next_date
    if delay <= 0:
        return 0.0
    if waiting < today:
        return min(2 * max(waiting - next_date, 0.0), _BOUNDARY_SHARE * delay)
    return _BOUNDARY_SHARE * max(delay - (waiting - today) / 10, 0.0)


def loss_to_noise(
    product: EarlyExercise, policy: Policy, rough: Rule, tolerance: float, key: int, runner: Runner
) -> float:
    """What the finest rule loses for being fitted on a sample. `rough` was fitted on a quarter of it.

    The loss falls as 1 / paths at best, and as its root at worst, so the two differ by between 1 and 3 losses.
    """
    for waiting in _rounds(product, policy, [policy.rules[0], rough], key, runner):
        loss, error, _ = replicate_estimates((waiting[0] - waiting[1]) / 2)
        if error <= max(_CLEAR * tolerance, float(loss) / 4):
            break
    return math.hypot(max(float(loss), 0.0), error)
