"""Greeks, for any product and model: bump the trade, and value the bumps on the same paths."""

from typing import NamedTuple

from mcx._engine.contract import Contract
from mcx._engine.greeks.bumps import Derivative, derivatives
from mcx._engine.greeks.drawing import plan_for_greeks
from mcx._engine.greeks.effort import Effort
from mcx._engine.greeks.exact import exact_readings, is_exact
from mcx._engine.greeks.reading import Reading
from mcx._engine.greeks.sampled import sampled_readings
from mcx._engine.plan import Plan
from mcx._engine.stopping import Goal
from mcx._engine.streams import substream
from mcx._engine.workers import Runner
from mcx._trades.notes import Note


class Priced(NamedTuple):
    """How a simulated price was found."""

    plan: Plan
    price: float
    paths: int


class Greeks(NamedTuple):
    # "delta", "delta_error" and so on; tuples for several assets.
    results: dict[str, float | tuple[float, ...]]
    warnings: list[Note]


def find_greeks(contract: Contract, priced: Priced | None, key: int, runner: Runner) -> Greeks:
    """Those that the trade asks for. `priced` is None if the price needed no simulation."""
    trade, product = contract.trade, contract.product
    parts = {greek: found for greek in trade.greeks or () if (found := derivatives(greek, trade, product))}
    wanted = [derivative for found in parts.values() for derivative in found]
    try:
        if priced is None or is_exact(product):
            return _report(parts, exact_readings(trade, product, wanted))
        plan = plan_for_greeks(trade, priced.plan, substream(key, "greeks' tilt"), runner)
        effort = Effort.of(Goal.of(trade, plan.product.scale), priced.price, priced.paths)
        return _report(parts, sampled_readings(trade, plan, wanted, effort, substream(key, "greeks"), runner))
    except ArithmeticError:
        text = "the Greeks are left empty: with the inputs moved a little, the payoff is not finite on some paths"
        return Greeks({}, [Note(text, "greeks")])


def _report(parts: dict[str, list[Derivative]], readings: dict[Derivative, Reading]) -> Greeks:
    results: dict[str, float | tuple[float, ...]] = {}
    undefined, unsettled = [], []
    for greek, wanted in parts.items():
        if not all(derivative in readings for derivative in wanted):
            undefined.append(greek)
            continue
        values, errors, settled = zip(*(readings[derivative] for derivative in wanted), strict=True)
        several = len(wanted) > 1
        results |= {
            greek: values if several else values[0],
            f"{greek}_error": errors if several else errors[0],
        }
        if not all(settled):
            unsettled.append(greek)
    problems = [
        (
            undefined,
            "left empty: the price has a corner or a jump at exactly these inputs, as on a strike at expiry",
        ),
        (
            unsettled,
            "unreliable: the price has a corner or a jump very near these inputs, so compare nearby prices",
        ),
    ]
    return Greeks(
        results, [Note(f"{_subject(names)} {problem}", "greeks") for names, problem in problems if names]
    )


def _subject(names: list[str]) -> str:
    return f"{names[0]} is" if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]} are"
