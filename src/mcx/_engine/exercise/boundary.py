"""The prices at which a fitted rule starts to exercise."""

import numpy as np
from numpy.typing import NDArray

from mcx._core.specs import Floats
from mcx._engine.exercise.basis import Layout
from mcx._engine.exercise.levels import exercise_levels
from mcx._engine.exercise.training import TrainingSet, rule_job
from mcx._engine.plan import Plan
from mcx._engine.workers import Runner
from mcx._models.grid import Grid
from mcx._products.exercise import EarlyExercise
from mcx._trades.trade import Trade

_PATHS, _PIECES, _DATES = 32768, 10, 64
_SURVEYED_BLOCKS = 128
# Wide enough for the first dates' paths to reach the boundary.
_DISPERSION = 1.0


def exercise_boundary(
    trade: Trade, product: EarlyExercise, key: int, runner: Runner
) -> tuple[Floats, Floats]:
    """The exercise times, and the critical price at each: NaN where no path exercises.

    Where the rule depends on more than the price, it is the price that best parts the paths that exercise from
    those that wait. The model must not be deterministic.
    """
    level = exercise_levels(product, _DATES).levels[0]
    grid = Grid.through(product.expiry, level.times, product.model.dates, product.model.knots)
    grid = grid.with_steps(trade.steps or _DATES // 2)
    plan = Plan(product, grid, frozenset())
    layout = Layout(trade, product, plan, _PIECES)
    training = TrainingSet(product, plan, layout, key, runner)
    training.draw(_PATHS, _DISPERSION)
    survey = training.survey(rule_job(product, plan, layout.basis, training.fit(*level)), _SURVEYED_BLOCKS)
    dates = np.flatnonzero(level.exercisable[:-1])
    payments = [*(_least_taken(survey[date, 0], survey[date, -1] > 0) for date in dates), 0.0]
    return np.append(level.times[dates], product.expiry), product.strike + product.sign * np.array(payments)


def _least_taken(payments: Floats, exercised: NDArray[np.bool_]) -> float:
    """Where the run of payments begins in which exercise most outnumbers waiting. At negative rates it may end too."""
    if not exercised.any():
        return np.nan
    order = np.argsort(payments)
    lead = np.cumsum(np.append(0, np.where(exercised[order], 1, -1)))
    end = np.argmax(lead - np.minimum.accumulate(lead))
    start = int(np.argmin(lead[:end]))
    return float(payments[order[start]]) if start else np.nan
