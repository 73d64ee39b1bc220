"""Runs a plan to its goal, finding a tilt on the way if one is asked for or would pay."""

from functools import partial

import numpy as np

from mcx._engine.estimate import Doubt, Estimate, Expectations, estimate
from mcx._engine.method import QUASI
from mcx._engine.plan import Plan, Simulation
from mcx._engine.sample import Sample, first_size
from mcx._engine.stopping import Goal, begin, converge
from mcx._engine.streams import substream
from mcx._engine.tilt import known_tilt, search_tilt, standing_tilt
from mcx._engine.workers import Runner
from mcx._trades.trade import Trade

# A search costs about four first rounds, so it must be able to save many more.
_WORTH_A_SEARCH = 6.0
# In standard deviations.
_FAR_REACH = 5.0


def solve(trade: Trade, plan: Plan, goal: Goal, key: int, runner: Runner) -> tuple[Plan, Estimate, int]:
    """The plan as it was run, its estimate, and the number of paths."""
    if plan.remainder is not None:
        sample, measure = _begin(trade, plan, goal, key, runner, aimed=True)
        return plan, converge(sample, runner, goal, measure), sample.paths
    automatic = trade.method is None and trade.normal != "excel12" and plan.method != {"control"}
    tilt = known_tilt(plan) if automatic or "importance" in plan.method else None
    aimed = tilt is not None
    if "importance" in plan.method:
        tilt = tilt or search_tilt(plan, substream(key, "tilt"), runner)
    elif automatic:
        tilt = tilt or standing_tilt(plan)
    plan = plan.with_tilt(tilt) if tilt else plan
    may_search = automatic and not aimed
    if may_search and goal.paths:
        pilot = _first_round(trade, plan, substream(key, "pilot"), runner)
        plan, may_search = _better_tilt(trade, plan, pilot, 1.0, key, runner) or plan, False
    sample, measure = _begin(trade, plan, goal, key, runner, aimed)
    found = measure(sample)
    shortfall = found.error / goal.tolerance(found.value)
    if may_search and (better := _better_tilt(trade, plan, found, shortfall, key, runner)):
        sample, measure = _begin(trade, plan := better, goal, substream(key, "tilted"), runner, aimed)
        found = measure(sample)
    found = converge(sample, runner, goal, measure, found)
    # A search far into the tails found no difference above rounding, and the error allows for one more path.
    reach = max((abs(shift) + 2 * width for shift, width in zip(*plan.tilt[:2], strict=True)), default=0)
    if automatic and found.doubt is Doubt.UNIFORM and reach > _FAR_REACH:
        found = found._replace(doubt=None)
    return plan, found, sample.paths


def _begin(
    trade: Trade, plan: Plan, goal: Goal, key: int, runner: Runner, aimed: bool
) -> tuple[Sample, partial[Estimate]]:
    expected = _expectations(trade, plan)._replace(aimed=aimed)
    return begin(_probed(plan, expected, key, runner), key, runner, goal), partial(_measure, plan, expected)


def _expectations(trade: Trade, plan: Plan) -> Expectations:
    product = plan.product
    # Smoothing removes a jump; weights rescale it, and jitter keeps the points from hiding it.
    bare = not plan.method & {"conditional", "importance", "truncated"}
    return Expectations(
        product.scale,
        jump=product.jump * product.market.discount * bare / (2 if "antithetic" in plan.method else 1),
        coefficient=trade.control_coefficient,
        optional_controls=trade.method is None and not trade.control and trade.control_coefficient is None,
        matched=plan.controls == (product.matched_by,) and "importance" not in plan.method,
        gross=plan.remainder.gross if plan.remainder else 0.0,
    )


def _measure(plan: Plan, expected: Expectations, sample: Sample) -> Estimate:
    if not np.isfinite(sample.moments).all():
        raise plan.product.overflow_error()
    return estimate(sample, expected)


def _probed(plan: Plan, expected: Expectations, key: int, runner: Runner) -> Simulation:
    """The skew that matters is that of what the controls leave, so a pilot run finds their coefficients."""
    simulation = plan.simulation()
    if plan.method & QUASI or not simulation.control_means:
        return simulation
    pilot = plan.but(strata=min(plan.strata, 16)).simulation() if plan.sampler.strata else simulation
    sample = Sample(pilot, substream(key, "probe"), runner, first_size(pilot)._replace(count=1024))
    return plan.simulation([1.0, *(-multiple for multiple in _measure(plan, expected, sample).coefficients)])


def _first_round(trade: Trade, plan: Plan, key: int, runner: Runner) -> Estimate:
    simulation = plan.simulation()
    return _measure(plan, _expectations(trade, plan), Sample(simulation, key, runner, first_size(simulation)))


def _better_tilt(
    trade: Trade, plan: Plan, found: Estimate, shortfall: float, key: int, runner: Runner
) -> Plan | None:
    untrusted = found.may_miss_rare_paths
    if not untrusted and shortfall < _WORTH_A_SEARCH:
        return None
    tilted = plan.with_tilt(search_tilt(plan, substream(key, "tilt"), runner))
    trial = _first_round(trade, tilted, substream(key, "trial"), runner)
    if untrusted:
        gains = abs(trial.skewness) < abs(found.skewness) or (found.doubt is not None and trial.skewness != 0)
        return tilted if gains else None
    return tilted if trial.doubt is None and trial.error < 0.85 * found.error else None
