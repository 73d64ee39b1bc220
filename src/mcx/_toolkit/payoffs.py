"""A trade's payoff on each of many paths."""

import numpy as np

from mcx._core.specs import Floats
from mcx._engine.bias import choose_steps
from mcx._engine.contract import read_contract
from mcx._engine.plan import Plan
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner, Workers
from mcx._products.base import Certain
from mcx._toolkit.subject import Subject
from mcx._toolkit.tracing import trace_payoffs

_DEFAULT_PATHS = 50_000


def sample_payoffs(subject: Subject) -> Floats:
    """Discounted, on plain paths with the steps that pricing would choose."""
    trade, count = subject.trade, subject.trade.paths or _DEFAULT_PATHS
    with subject.explaining(), Workers(subject.run.threads) as workers:
        product = read_contract(trade).product
        if isinstance(product, Certain) or product.model.deterministic:
            return np.full(count, subject.price([trade]).columns["price"][0])
        goal = Goal.of(trade, product.scale)
        grid = choose_steps(trade, product, goal, substream(subject.key, "steps"), Runner(workers)).grid
        plan = Plan(product, grid, frozenset(), normal=trade.normal or "box_muller")
        payoffs = trace_payoffs(plan, subject.key, count, subject.run.threads)
        if not np.isfinite(payoffs).all():
            raise product.overflow_error()
        return payoffs
