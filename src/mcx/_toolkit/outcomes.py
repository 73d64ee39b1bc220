"""What a trade does on its paths: what it pays on each, and where it is exercised."""

from dataclasses import replace

import numpy as np

from mcx._core.specs import Floats
from mcx._engine import exercise
from mcx._engine.bias import choose_steps
from mcx._engine.contract import read_contract
from mcx._engine.plan import Plan
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner, Workers
from mcx._products.base import Certain, Product
from mcx._products.exercise import EarlyExercise, has_early_exercise
from mcx._toolkit.subject import Subject
from mcx._toolkit.tracing import trace_payoffs
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

_DEFAULT_PATHS = 50_000


def sample_payoffs(subject: Subject) -> Floats:
    """Discounted, on plain paths with the steps that pricing would choose."""
    trade = replace(subject.trade, method=("plain",), greeks=None, upper_bound=None)
    count = trade.paths or _DEFAULT_PATHS
    with subject.explaining(), Workers(subject.run.threads) as workers:
        plan = _plain_plan(trade, read_contract(trade).product, subject.key, Runner(workers))
        if plan is not None:
            payoffs = trace_payoffs(plan, subject.key, count, subject.run.threads)
            if not np.isfinite(payoffs).all():
                raise plan.product.overflow_error()
            return payoffs
    return np.full(count, subject.price([trade]).columns["price"][0])


def _plain_plan(trade: Trade, product: Product | Certain, key: int, runner: Runner) -> Plan | None:
    """None if the payoff is certain."""
    if isinstance(product, Certain) or product.model.deterministic:
        return None
    goal, normal = Goal.of(trade, product.scale), trade.normal or "box_muller"
    if not isinstance(product, EarlyExercise):
        grid = choose_steps(trade, product, goal, substream(key, "steps"), runner).grid
        return Plan(product, grid, frozenset(), normal=normal)
    fitted = exercise.fit(trade, product, goal, key, runner)
    policy = fitted.product.policy
    if policy is None or not policy.rules:
        return None
    # The price extrapolates from rules on more and fewer dates, but a holder follows just one.
    return Plan(product.following(policy.only(policy.rules[0])), fitted.grid, frozenset(), normal=normal)


def critical_prices(subject: Subject) -> tuple[Floats, Floats, EarlyExercise]:
    """The exercise times, the price beyond which the fitted rule exercises at each (or NaN), and the product."""
    with subject.explaining(), Workers(subject.run.threads) as workers:
        product = read_contract(subject.trade).product
        if not has_early_exercise(subject.trade):
            raise TradeError(
                "the trade has no early exercise: set product to american or bermudan", "product"
            )
        if not isinstance(product, EarlyExercise):
            raise TradeError("the trade never gains by early exercise, so it has no boundary")
        if product.model.deterministic:
            raise TradeError("the price has no volatility, so there are no paths to fit a boundary to", "vol")
        return *exercise.exercise_boundary(subject.trade, product, subject.key, Runner(workers)), product
