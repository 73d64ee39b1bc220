"""The paths themselves."""

import warnings
from dataclasses import replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from mcx._arguments import finite_array
from mcx._core.specs import Floats, PayoffSpec
from mcx._engine.contract import read_contract
from mcx._engine.method import Method, cannot_apply, chosen_method
from mcx._engine.plan import Plan, base_grid, check_size
from mcx._engine.streams import stream_key
from mcx._keywords import Keywords
from mcx._models.base import Dynamics, Model
from mcx._models.market import MOST_ASSETS
from mcx._products import PRODUCTS
from mcx._products.base import Product
from mcx._products.payoffs import Option, linear
from mcx._products.schedule import read_schedule
from mcx._toolkit.subject import Subject
from mcx._toolkit.tracing import trace_state
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade
from mcx.random import cholesky

_DEFAULT_PATHS = 1000
_NEED_A_PAYOFF = frozenset({"control", "importance", "truncated", "conditional"})


class _Watch(Product):
    """Pays nothing, and asks for the dates that the caller wants to see. It lets any product's terms pass."""

    name = "path"
    required = ()
    optional = tuple(term for product in PRODUCTS.values() for term in product.required + product.optional)
    assets = (1, MOST_ASSETS)

    def __init__(self, trade: Trade, model: Model) -> None:
        super().__init__(trade, model)
        check_size(trade.steps or 0, self.market.assets)
        if trade.steps:
            self.dates = np.arange(1, trade.steps + 1) / trade.steps * self.expiry
        else:
            schedule = "daily" if trade.fixings in (None, 0, "continuous") else trade.fixings
            self.dates = read_schedule(schedule, self.expiry).times

    def payoff(self, dynamics: Dynamics, conditional: bool) -> PayoffSpec:
        return linear(dynamics, Option(), dynamics.final_cells[:1], [1.0])


def simulate(*, normals: ArrayLike | None = None, **trade: Unpack[Keywords]) -> Floats:
    """Simulate paths of the underlying, with the steps that `mcx.price` takes.

    Parameters
    ----------
    normals
        The caller's own independent standard normals, in place of random ones, shaped (steps,) for one path or
        (paths, steps). A model that draws several for each step, as with several assets, needs a last axis for
        them; assets are correlated by the Cholesky factor. The shape stands in for ``paths`` and ``steps``.
    **trade
        As for `mcx.price`: ``spot``, ``expiry``, the ``model`` and its parameters, and any of these.

        - ``rate`` is 0 by default. For real-world paths give the expected return.
        - ``steps`` is the number of equal steps. Without it the dates are the ``fixings``, by default daily.
          Steps are never added for accuracy, so a scheme that is not exact needs enough of them.
        - ``paths`` is 1,000 by default.
        - ``method`` is ``plain`` by default, or joins ``antithetic`` (twins are neighbouring rows), ``sobol``,
          ``halton``, ``stratified``, ``bridge`` and ``pca``.
        - ``scheme``, ``normal``, ``strata``, ``seed``, ``stream`` and ``threads``.

        A product's terms and the tolerances have no bearing, so a whole trade may be passed.

    Returns
    -------
    numpy.ndarray
        Prices shaped (paths, steps + 1), starting with the spot, with a last axis for several assets.

    Raises
    ------
    TradeError
        If the paths cannot be simulated as asked.

    Examples
    --------
    >>> mcx.simulate(spot=55, rate=0.05, vol=0.4, expiry=0.75, normals=[0.733449]).round(2)
    array([[55.  , 69.33]])
    """
    subject = Subject.of_keywords(trade)
    with subject.explaining():
        given = None if normals is None else _as_draws(normals)
        terms = _completed(subject.trade, given)
        contract = read_contract(terms, _Watch)
        assert isinstance(contract.product, _Watch)
        key = stream_key(subject.run.seed, terms.stream or terms.id or "")
        prices = _prices(contract.product, terms, key, subject.run.threads, given)
    if notes := (*subject.warnings, *contract.warnings):
        warnings.warn(subject.describe(notes), stacklevel=2)
    return prices if prices.shape[2] > 1 else prices[:, :, 0]


def _as_draws(normals: ArrayLike) -> Floats:
    """Shaped (paths, steps, factors)."""
    try:
        draws = finite_array("normals", normals)
    except ValueError as error:
        raise TradeError(str(error)) from None
    if draws.ndim > 3 or not draws.size:
        raise TradeError(
            f"normals has the shape {draws.shape}: give (steps,), (paths, steps) or (paths, steps, factors)"
        )
    return np.atleast_3d(draws)


def _completed(trade: Trade, given: Floats | None) -> Trade:
    if trade.expiry is not None and trade.expiry < 0:
        raise TradeError(
            f"expiry is {trade.expiry:g} years, in the past: check it and valuation_date", "expiry"
        )
    trade = replace(trade, rate=trade.rate or 0.0)
    if given is None:
        return trade
    paths, steps, _ = given.shape
    if (trade.paths or paths) != paths or (trade.steps or steps) != steps:
        raise TradeError(
            f"normals has {paths:,} path(s) of {steps:,} step(s): make paths and steps agree, or omit them"
        )
    if chosen_method(trade):
        raise TradeError("method has nothing to draw when normals is given: leave one of them out", "method")
    return replace(trade, paths=paths, steps=trade.steps or (None if trade.fixings else steps))


def _prices(product: _Watch, trade: Trade, key: int, threads: int | None, given: Floats | None) -> Floats:
    """Shaped (paths, dates, assets)."""
    count, spots = trade.paths or _DEFAULT_PATHS, product.market.spots
    if not product.expiry:
        return np.full((count, len(product.dates) + 1, len(spots)), spots)
    method = _method(trade)
    plan = Plan(product, base_grid(product), method, normal=trade.normal or "box_muller")
    if "stratified" in method:
        plan = plan.but(strata=_strata(trade, count, method))
    cells = plan.dynamics.cells(plan.grid.nodes(np.append(0.0, product.dates))).tolist()
    shocks = None if given is None else _as_shocks(given, plan)
    prices = trace_state(plan, key, count, cells, threads, shocks).reshape(count, -1, len(spots))
    if plan.dynamics.spec.logarithmic:
        np.exp(prices, out=prices)
    prices[:, 0] = spots
    if not np.isfinite(prices).all():
        raise product.overflow_error()
    return prices


def _method(trade: Trade) -> Method:
    method = chosen_method(trade)
    if method and (unfit := method & _NEED_A_PAYOFF):
        raise cannot_apply(
            min(unfit), "it needs a payoff, and simulate gives paths that are all equally likely"
        )
    return frozenset({"stratified"} if trade.strata else ()) if method is None else method


def _strata(trade: Trade, count: int, method: Method) -> int:
    # The core fills the strata in turn, two samples at a time.
    each = 4 if "antithetic" in method else 2
    strata = trade.strata or max(count // each, 1)
    if count % (each * strata):
        raise TradeError(
            f"paths is {count:,}, which fills the strata unevenly: use a multiple of {each * (trade.strata or 1):,}",
            "paths",
        )
    return strata


def _as_shocks(given: Floats, plan: Plan) -> Floats:
    """A row for each path, in the core's order."""
    steps, factors = plan.grid.steps, plan.dynamics.spec.factors
    if given.shape[1] != steps:
        raise TradeError(
            f"normals has {given.shape[1]:,} step(s), but these paths take {steps:,}, counting any that end on a "
            "dividend, a change of coefficients or one of the model's days: give a normal for each, and the dates to "
            "return as fixings"
        )
    if given.shape[2] != factors:
        other_way = ", or set scheme to euler" if plan.product.model.name == "cev" else ""
        raise TradeError(
            f"normals has {given.shape[2]} for each step, but these paths draw {factors}: give the shape "
            f"({len(given)}, {steps}, {factors}){other_way}"
        )
    if plan.product.market.assets > 1:
        given = _through_cholesky(given, plan.dynamics)
    return given.transpose(0, 2, 1).reshape(len(given), -1)


def _through_cholesky(given: Floats, dynamics: Dynamics) -> Floats:
    """The core correlates the assets through principal components; callers expect the textbook's triangle."""
    assert dynamics.law is not None
    loadings, matrix_of_step = dynamics.law.loadings, dynamics.law.matrix_of_step
    assert loadings is not None
    turns = np.array([np.linalg.pinv(root, 1e-7) @ cholesky(root @ root.T) for root in loadings])
    return np.asarray(np.einsum("sij,psj->psi", turns[matrix_of_step], given))
