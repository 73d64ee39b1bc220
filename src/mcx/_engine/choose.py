"""The plan for a row: as it asks, or under `auto` the one that usually reaches a tolerance soonest."""

from mcx._engine.method import Method, cannot_apply, chosen_method
from mcx._engine.plan import Plan, can_condition, require_conditioning
from mcx._engine.tilt import tilt_onto
from mcx._models.grid import Grid
from mcx._products.base import Product
from mcx._trades.notes import Note, TradeError
from mcx._trades.trade import Trade

_DEFAULT_STRATA = 256
_MANY_DATES = 48


def make_plan(trade: Trade, product: Product, grid: Grid, *, price_only: bool = False) -> Plan:
    """Raises TradeError for a method or control that cannot apply. A tilt is found later, but for that of a
    remainder, which serves only the price."""
    method = chosen_method(trade)
    automatic = method is None
    if method is None:
        method = _automatic_method(trade, product, grid)
    elif "conditional" in method:
        require_conditioning(product)
    plan = Plan(product, grid, method, strata=_strata(trade), normal=trade.normal or "box_muller")
    free = price_only and automatic and not trade.control and trade.control_coefficient is None
    if free and method >= {"sobol", "conditional"} and (remainder := product.remainder(plan.dynamics)):
        plan = plan.with_remainder(remainder, tilt_onto(plan, remainder))
    elif "control" in method and product.own_control:
        plan = _with_named(plan, tuple(name for name in trade.control or () if name != product.own_control))
    elif "control" in method:
        plan = _with_named(plan, trade.control) if trade.control else _with_defaults(plan, trade, automatic)
    _ = plan.sampler
    return plan


def _automatic_method(trade: Trade, product: Product, grid: Grid) -> Method:
    if trade.normal == "excel12":
        return frozenset({"antithetic"})
    if product.matched_by and _matching_control_exists(product, grid):
        return frozenset({"control"})
    # A filled `strata` or `normal` asks for the points that use it.
    names = {"stratified" if trade.strata else "antithetic" if trade.normal == "box_muller" else "sobol"}
    several = product.market.assets > 1
    if "sobol" in names and (grid.steps > 1 or several):
        names.add("pca" if product.averages or (several and grid.steps == 1) else "bridge")
    # On many dates, drawing and bridging are most of the cost, and a mirrored path is nearly as good as a new one.
    if "bridge" in names and len(product.dates) >= _MANY_DATES and product.model.step_cost <= 1:
        names.add("antithetic")
    if can_condition(product) and "lookback" not in (trade.control or ()):
        names.add("conditional")
    return frozenset({*names, "control"})


def _matching_control_exists(product: Product, grid: Grid) -> bool:
    return Plan(product, grid, frozenset()).control(str(product.matched_by)) is not None


def _strata(trade: Trade) -> int:
    if trade.strata:
        return trade.strata
    # Enough pairs in each stratum to show a jump within it.
    budget = trade.paths or trade.max_paths
    return (
        min(max(budget // 128, 1), 4 * _DEFAULT_STRATA if trade.paths else _DEFAULT_STRATA)
        if budget
        else _DEFAULT_STRATA
    )


def _with_named(plan: Plan, names: tuple[str, ...]) -> Plan:
    plan = plan.but(controls=tuple(dict.fromkeys(names)))
    for name in plan.controls:
        if plan.control(name) is None:
            offered = (*plan.product.controls, *plan.dynamics.controls)
            usable = [other for other in offered if plan.control(other) is not None]
            usable += [plan.product.own_control] if plan.product.own_control else []
            remedy = f"use {' or '.join(usable)}" if usable else "it has none, so leave control empty"
            raise TradeError(
                f"control {name} has no exact mean for this {plan.product.name}, or is the trade itself: {remedy}",
                "control",
            )
    return plan


def _with_defaults(plan: Plan, trade: Trade, automatic: bool) -> Plan:
    insists = not automatic or trade.control_coefficient is not None or plan.method == {"control"}
    names = (*plan.product.default_controls(not insists), *plan.dynamics.controls)
    usable = tuple(name for name in names if plan.control(name) is not None)
    if insists and not usable:
        usable = tuple(name for name in plan.product.controls if name != "lookback" and plan.control(name))
    if plan.product.matched_by and plan.control(plan.product.matched_by):
        usable = (plan.product.matched_by,)
    if usable:
        return plan.with_controls(usable if trade.control_coefficient is None else usable[:1])
    if automatic:
        return plan.with_controls(())
    raise cannot_apply(
        "control", f"this {plan.product.name} under {plan.product.model.name} has none with an exact mean"
    )


def unused_settings(trade: Trade, method: Method) -> list[Note]:
    needs = {"strata": "stratified", "control": "control", "control_coefficient": "control"}
    return [
        Note(f"{column} is filled, but the method has no {name}: add it to method, or clear {column}", column)
        for column, name in needs.items()
        if getattr(trade, column) and name not in method
    ]
