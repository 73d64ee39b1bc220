"""Prices one contract."""

from dataclasses import dataclass, field

import numpy as np

from mcx._core import run
from mcx._engine import exercise
from mcx._engine.bias import Stepping, choose_steps
from mcx._engine.choose import make_plan, unused_settings
from mcx._engine.contract import Contract
from mcx._engine.estimate import Estimate
from mcx._engine.greeks import Priced, find_greeks
from mcx._engine.method import Method, method_text
from mcx._engine.plan import Plan, base_grid
from mcx._engine.solve import solve
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.tilt import standing_tilt
from mcx._engine.twelve import twelve_uniform_bias
from mcx._engine.workers import Runner
from mcx._products.base import Certain, Product
from mcx._products.exercise import EarlyExercise, has_early_exercise
from mcx._trades.notes import Note
from mcx._trades.trade import Trade


@dataclass
class Valuation:
    price: float
    std_error: float = 0.0
    # The degrees of freedom of `std_error`.
    freedom: float = 1.0
    bias: float = 0.0
    closed_form: float | None = None
    paths: int = 0
    method: str = "plain"
    warnings: list[Note] = field(default_factory=list)
    # Further results by name: Greeks and bounds, and their errors.
    extras: dict[str, float | tuple[float, ...]] = field(default_factory=dict)


def value_contract(contract: Contract, key: int, runner: Runner) -> Valuation:
    product, priced = contract.product, None
    if isinstance(product, Certain):
        valuation = Valuation(product.value, closed_form=product.value)
    elif product.model.deterministic:
        price = _value_on_only_path(product)
        valuation = Valuation(price, closed_form=price)
    else:
        simulate = _simulate_exercise if isinstance(product, EarlyExercise) else _simulate
        valuation, plan = simulate(contract.trade, product, key, runner)
        priced = Priced(plan, valuation.price, valuation.paths)
    if contract.trade.upper_bound and has_early_exercise(contract.trade):
        # Where no rule had to be fitted, none can fall short.
        valuation.extras.setdefault("upper_bound", valuation.price + valuation.bias)
        valuation.extras.setdefault("upper_bound_error", valuation.std_error)
    if contract.trade.greeks:
        greeks = find_greeks(contract, priced, key, runner)
        valuation.extras |= greeks.results
        valuation.warnings += greeks.warnings
    valuation.warnings[:0] = contract.warnings
    return valuation


def _value_on_only_path(product: Product) -> float:
    if isinstance(product, EarlyExercise):
        return exercise.value_with_foresight(product)
    # Nothing is random, so steps enough to make any bias a matter of rounding cost little.
    grid = base_grid(product).with_steps(20_000 // product.market.assets if product.bias_order else 1)
    price = float(run.trace(Plan(product, grid, frozenset()).simulation().job, 0, 0, 1)["outputs"][0, 0, 0])
    if not np.isfinite(price):
        raise product.overflow_error()
    return price


def _simulate(trade: Trade, product: Product, key: int, runner: Runner) -> tuple[Valuation, Plan]:
    goal = Goal.of(trade, product.scale)
    stepping = choose_steps(trade, product, goal, substream(key, "steps"), runner)
    return _run(trade, product, stepping, goal, key, runner)


def _simulate_exercise(trade: Trade, product: Product, key: int, runner: Runner) -> tuple[Valuation, Plan]:
    assert isinstance(product, EarlyExercise)
    goal = Goal.of(trade, product.scale)
    fitted = exercise.fit(trade, product, goal, key, runner)
    if isinstance(fitted.product.simplest(), Certain):
        valuation, plan = Valuation(product.intrinsic), make_plan(trade, fitted.product, fitted.grid)
    else:
        valuation, plan = _run(
            trade, fitted.product, Stepping(fitted.grid, fitted.step_bias), goal, key, runner
        )
        valuation.price = max(valuation.price, product.intrinsic if product.today else 0.0)
    if trade.upper_bound:
        bound = exercise.upper_bound(fitted, valuation.price, valuation.std_error, key, runner)
        valuation.extras["upper_bound"], valuation.extras["upper_bound_error"] = bound
    valuation.bias += fitted.date_bias + fitted.rule_bias
    valuation.warnings += exercise.bias_warnings(trade, fitted, goal.tolerance(valuation.price))
    return valuation, plan


def _run(
    trade: Trade, product: Product, stepping: Stepping, goal: Goal, key: int, runner: Runner
) -> tuple[Valuation, Plan]:
    plan, found, paths = solve(
        trade, make_plan(trade, product, stepping.grid, price_only=True), goal, key, runner
    )
    method: Method = (
        plan.method
        if found.coefficients or product.own_control or plan.remainder
        else plan.method - {"control"}
    )
    valuation = Valuation(
        found.value,
        found.error,
        found.freedom,
        stepping.bias,
        product.closed_form(),
        paths,
        method_text(method),
    )
    valuation.warnings += unused_settings(trade, plan.method) + shortfalls(
        trade, goal, found, paths, valuation.bias
    )
    if trade.normal == "excel12":
        bias, warnings = twelve_uniform_bias(plan, substream(key, "twelve"), runner)
        valuation.bias += bias
        valuation.warnings += warnings
    if plan.remainder is not None and trade.greeks:
        plan = make_plan(trade, product, stepping.grid)
        plan = plan.with_tilt(tilt) if (tilt := standing_tilt(plan)) else plan
    return valuation, plan


def shortfalls(trade: Trade, goal: Goal, found: Estimate, paths: int, bias: float) -> list[Note]:
    """Warnings for an interval that cannot be trusted, or a tolerance that was missed."""
    notes, tolerance = [], goal.tolerance(found.value)
    if found.doubt is not None:
        remedy = "use method auto, or more paths" if trade.method else "use more paths"
        notes.append(
            Note(f"{found.doubt.value} ({paths:,} paths), so the error may be understated: {remedy}")
        )
    if goal.paths:
        return notes
    if found.error > tolerance:
        text = (
            f"stopped at {paths:,} paths with a standard error of {found.error:.3g}, over the tolerance of "
            f"{tolerance:.3g}: raise max_paths or the tolerance"
        )
        notes.append(Note(text, "max_paths"))
    if bias > tolerance and not trade.steps:
        text = f"the time step leaves a bias of {bias:.3g}, over the tolerance of {tolerance:.3g}: give more steps"
        notes.append(Note(text, "steps"))
    return notes
