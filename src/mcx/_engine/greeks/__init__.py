"""Greeks, for any product and model: bump the trade, and value the bumps on the same paths."""

from typing import NamedTuple

from mcx._engine.contract import Contract, revised_product
from mcx._engine.greeks.ageing import aged, quiet_time
from mcx._engine.greeks.bumps import THETA, Derivative, derivatives
from mcx._engine.greeks.drawing import plan_for_greeks, without_method
from mcx._engine.greeks.effort import Effort, TooMuchWork
from mcx._engine.greeks.exact import exact_readings, is_exact
from mcx._engine.greeks.reading import Reading
from mcx._engine.greeks.report import Greeks, left_empty, report
from mcx._engine.greeks.sampled import sampled_readings
from mcx._engine.plan import Plan, base_grid
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner
from mcx._products.base import Product
from mcx._products.exercise import EarlyExercise
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade


class Priced(NamedTuple):
    """How a simulated price was found."""

    plan: Plan
    price: float
    paths: int


def find_greeks(contract: Contract, priced: Priced | None, key: int, runner: Runner) -> Greeks:
    """Those that the trade asks for. `priced` is None if the price needed no simulation."""
    trade, product = contract.trade, priced.plan.product if priced else contract.product
    parts = {greek: found for greek in trade.greeks or () if (found := derivatives(greek, trade, product))}
    wanted = [derivative for found in parts.values() for derivative in found]
    try:
        if priced is None or is_exact(product):
            return report(parts, exact_readings(trade, product, wanted))
        return report(parts, _sample(trade, priced, wanted, key, runner))
    except (ArithmeticError, TradeError):
        return left_empty("with the inputs moved a little, the payoff is not finite on some paths")
    except TooMuchWork:
        return left_empty(
            "on so many steps they would take minutes, so ask for fewer, or give paths to insist"
        )


def _sample(
    trade: Trade, priced: Priced, wanted: list[Derivative], key: int, runner: Runner
) -> dict[Derivative, Reading]:
    plan = plan_for_greeks(trade, priced.plan, substream(key, "greeks' tilt"), runner)
    trade = without_method(trade)
    effort = Effort.of(Goal.of(trade, plan.product.scale), priced.price, priced.paths)
    key, tick = substream(key, "greeks"), plan.product.model.tick
    passes_a_date = tick and THETA in wanted and quiet_time(trade, plan.product) <= 1.001 * tick
    # An exercise rule serves only on its own grid.
    if not passes_a_date or isinstance(plan.product, EarlyExercise):
        return sampled_readings(trade, plan, wanted, effort, key, runner)
    # The next tick would pass a date, so theta is taken over the last one.
    earlier = aged(trade, plan.product, -tick)
    product = revised_product(earlier)
    assert isinstance(product, Product)
    others = [derivative for derivative in wanted if derivative != THETA]
    earlier_plan = plan.but(product=product, grid=base_grid(product))
    theta = sampled_readings(earlier, earlier_plan, [THETA], effort, key, runner)
    return theta | sampled_readings(trade, plan, others, effort, key, runner)
