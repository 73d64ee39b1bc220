"""Fits a policy, measures its bias, and fits a better one until that is within the tolerance."""

import math
from typing import NamedTuple

from mcx._core.specs import Floats
from mcx._engine.bias import Stepping, choose_steps
from mcx._engine.choose import make_plan
from mcx._engine.exercise.basis import Layout, asks_for_polynomials
from mcx._engine.exercise.duality import Nested, duality_gap, shortfall
from mcx._engine.exercise.effort import Effort
from mcx._engine.exercise.levels import exercise_levels
from mcx._engine.exercise.pilot import choose_policy, loss_to_noise
from mcx._engine.exercise.training import TrainingSet, fitting_cost, most_paths, rule_job
from mcx._engine.plan import Plan
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner
from mcx._models.grid import Grid
from mcx._products.exercise import EarlyExercise
from mcx._products.exercise.rule import Policy
from mcx._trades.notes import Note
from mcx._trades.trade import Trade

# In tolerances: the bias above which a policy is fitted again, and that above which the row draws a warning.
_AIMED_BIAS, _ALLOWED_BIAS = 2.2, 3.0
# In steps of gbm.
_MOST_TRAINING_WORK = 1.2e9
_MOST_ROUNDS = 4


class Fitted(NamedTuple):
    # It follows the policy.
    product: EarlyExercise
    grid: Grid
    training_paths: int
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


def fit(trade: Trade, product: EarlyExercise, goal: Goal, key: int, runner: Runner) -> Fitted:
    """Raises TradeError for a method or a degree that cannot apply."""
    effort, last_bias = Effort.first(product, goal), math.inf
    for attempt in range(_MOST_ROUNDS):
        fitted, work = _fit_once(trade, product, goal, effort, substream(key, f"rule {attempt}"), runner)
        tolerance = fitted.finest.tolerance
        # A bias that is still far off, and that the last round hardly cut, is the basis's own.
        if fitted.bias <= _AIMED_BIAS * tolerance or fitted.bias > max(0.8 * last_bias, 10 * tolerance):
            break
        raised = effort.raised(fitted.date_bias / tolerance, fitted.rule_bias / tolerance, goal)
        growth = raised.paths * raised.dates / (effort.paths * effort.dates)
        if raised == effort or work * growth > _MOST_TRAINING_WORK:
            break
        effort, last_bias = raised, fitted.bias
    return fitted


def upper_bound(fitted: Fitted, price: float, error: float, key: int, runner: Runner) -> tuple[float, float]:
    """The price plus the duality gap, and an allowance for any error of the dates or steps; and its error."""
    gap = duality_gap(fitted.finest, substream(key, "upper bound"), runner)
    bound = price + fitted.step_bias + fitted.date_bias
    if gap.value + 5 * gap.error < fitted.lead_today:
        return bound, error
    return bound + max(gap.value - fitted.lead_today, 0.0), math.hypot(error, gap.error)


def bias_warnings(trade: Trade, fitted: Fitted, tolerance: float) -> list[Note]:
    if trade.paths or fitted.bias <= _ALLOWED_BIAS * tolerance:
        return []
    text = (
        f"early exercise leaves a bias of {fitted.bias:.3g}, over {_ALLOWED_BIAS:g} times the "
        f"tolerance of {tolerance:.3g}"
    )
    if asks_for_polynomials(trade):
        return [Note(f"{text}: clear basis and degree", "basis")]
    if trade.max_paths and trade.max_paths < 4 * fitted.training_paths:
        return [Note(f"{text}: raise max_paths or the tolerance", "max_paths")]
    return [Note(f"{text}: loosen the tolerance, or allow for the wider interval")]


def _fit_once(
    trade: Trade, product: EarlyExercise, goal: Goal, effort: Effort, key: int, runner: Runner
) -> tuple[Fitted, float]:
    """The policy, and the work of training it."""
    levels, extrapolation = exercise_levels(product, effort.dates)
    grid, step_bias = _model_steps(trade, product, levels[0].times, goal, substream(key, "steps"), runner)
    # A method that cannot apply is refused before the work of fitting.
    make_plan(trade, product, grid)
    plan = Plan(product, grid, frozenset())
    layout = Layout(trade, product, plan, effort.pieces)
    basis, paths = layout.basis, min(effort.paths, most_paths(plan))
    path_cost = product.model.step_cost * grid.steps
    work = paths * (path_cost + fitting_cost(basis) * sum(len(level.times) for level in levels))
    runner.expect(2 * work)
    training = TrainingSet(product, plan, layout, key, runner)
    training.draw(paths)
    policy = Policy(basis, grid, tuple(training.fit(*level) for level in levels))
    choice = choose_policy(product, policy, extrapolation, goal, substream(key, "choice"), runner)
    finest, tolerance = policy.rules[0], goal.tolerance(choice.price)
    date_cost = basis.cost + path_cost / (len(finest.nodes) - 1)
    nested = Nested(rule_job(product, plan, basis, finest), date_cost, tolerance)
    # Exercise today is wrong only if the best rule's waiting makes up the difference.
    low, high = (gap - choice.lead_today for gap in shortfall(nested, substream(key, "shortfall"), runner))
    if low < tolerance and high - max(low, 0) > 0.75 * tolerance:
        # Nested paths are too noisy here to say more, and then it is noise that the rule suffers from too.
        training.keep_quarter()
        rough = training.fit(*levels[0])
        loss = loss_to_noise(product, policy, rough, tolerance, substream(key, "rough"), runner)
        high = min(max(loss - choice.lead_today, low), high)
    fitted = Fitted(
        product.following(choice.policy),
        grid,
        paths,
        step_bias=step_bias if choice.policy.rules else 0.0,
        date_bias=choice.date_bias,
        # An extrapolation counts the finest rule's loss twice, less that of the next, which is somewhat smaller.
        rule_bias=(1 + extrapolation / 2) * max(high, 0.0),
        finest=nested,
        lead_today=choice.lead_today,
    )
    return fitted, work


def _model_steps(
    trade: Trade, product: EarlyExercise, times: Floats, goal: Goal, key: int, runner: Runner
) -> Stepping:
    """The time step's error is measured on the European, whose payoff is smooth and needs no rule."""
    european = product.held(trade, product.model)
    european.dates = times[1:]
    goal = goal._replace(absolute=goal.tolerance(product.intrinsic))
    return choose_steps(trade, european, goal, key, runner)
