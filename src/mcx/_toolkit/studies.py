"""Studies of one trade: which method suits it, and how its error falls."""

import math
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from mcx._engine.contract import read_contract
from mcx._engine.method import QUASI, method_text
from mcx._engine.plan import base_grid, step_order
from mcx._engine.priced import PricedBook
from mcx._engine.stopping import Goal
from mcx._keywords import Keywords
from mcx._products.base import Product
from mcx._progress import progress_bar
from mcx._toolkit.arguments import whole
from mcx._toolkit.subject import Subject
from mcx._trades.notes import TradeError
from mcx._trades.trade import Trade

# Each method alone, then those that are known to do well together.
_ALONE = ("antithetic", "control", "stratified", "importance", "truncated", "conditional", "halton", "sobol")
_TOGETHER = ("antithetic+control", "stratified+truncated", "sobol+control")
_ALONG_A_PATH = ("sobol+bridge", "sobol+pca", "sobol+bridge+conditional", "sobol+pca+control")
_BALANCED = QUASI | {"stratified"}
# In steps of gbm, for each method: some tens of milliseconds, which hides the time that planning takes.
_COMPARED_WORK = 1 << 24
_LEAST_COMPARED, _MOST_COMPARED = 1 << 12, 1 << 21
# A guess at the steps that the engine will choose, where it must.
_USUAL_STEPS = 64
# A run quicker than this is timed twice, in seconds.
_QUICK = 0.1
_LARGEST_SIZE, _SIZES = 1 << 16, 5
DEFAULT_RUNS = 20


def compare(*, methods: Iterable[str] | None = None, **trade: Unpack[Keywords]) -> pd.DataFrame:
    """Price one trade by each method that applies to it, and compare them for equal work.

    Parameters
    ----------
    methods
        The methods to set against ``plain``, if not the usual ones. One that cannot apply is then an error.
    **trade
        As for `mcx.price`. Each method runs ``paths`` paths, by default as many as take a fraction of a second.
        A ``method`` is added to those compared.

    Returns
    -------
    pandas.DataFrame
        A row for each ``method``, from ``plain`` to ``auto``, with these columns.

        - ``price``, ``std_error``, ``bias`` and ``paths``, as in a `Result`.
        - ``time``: in seconds. Only it and ``gain`` differ from call to call.
        - ``variance_ratio``: how many paths of ``plain`` one path is worth.
        - ``gain``: how many times sooner than ``plain`` it reaches the same error.
        - ``paths_needed``: for the trade's tolerance, taking this as a pilot run. For quasi-random and stratified
          points, whose error follows no simple rule, it is an upper bound, and never under ``paths``.
        - ``message``: any warning.

    Raises
    ------
    TradeError
        If the trade cannot be priced.
    """
    return compare_methods(Subject.of_keywords(trade), methods)


def convergence(
    *, sizes: Iterable[int] | None = None, runs: int = DEFAULT_RUNS, **trade: Unpack[Keywords]
) -> pd.DataFrame:
    """Price one trade many times at each sample size, to set the true spread against the error reported.

    Parameters
    ----------
    sizes
        The numbers of paths. By default five of them, rising fourfold to ``paths``, or to 65,536.
    runs
        The number of independent runs at each size.
    **trade
        As for `mcx.price`. Give ``method="plain"`` for the textbook's rate.

    Returns
    -------
    pandas.DataFrame
        A row for each size, with these columns.

        - ``paths`` and ``method``: what was run.
        - ``mean`` and ``spread``: the mean and standard deviation of the runs' prices.
        - ``std_error``: the root mean square of the errors that they reported.
        - ``bias`` and ``closed_form``, as in a `Result`.
        - ``warnings``: how many of the runs drew one.
        - ``prices``: an array of each run's price.

    Raises
    ------
    TradeError
        If the trade cannot be priced.
    """
    return repeat_runs(Subject.of_keywords(trade), sizes, runs)


def compare_methods(subject: Subject, methods: Iterable[str] | None) -> pd.DataFrame:
    trade, quiet = _for_study(subject)
    with subject.explaining():
        product = read_contract(trade).product
    simulated = product if isinstance(product, Product) and not product.model.deterministic else None
    trade = replace(trade, paths=trade.paths or _affordable_paths(simulated, trade))
    named = [_method_name(text) for text in ([methods] if isinstance(methods, str) else methods or ())]
    own = ["auto" if trade.method is None else method_text(frozenset(trade.method))]
    usual = [*_usual_methods(simulated, trade), *own, "auto"] if methods is None else own * bool(trade.method)
    names, rows = list(dict.fromkeys(["plain", *named, *usual] if simulated else ["plain"])), []
    with progress_bar("Comparing", subject.run.progress) as show:
        for done, name in enumerate(names, 1):
            try:
                rows.append(_timed(quiet, name, _with_method(trade, name)))
            except TradeError:
                if name in ("plain", *named, *own):
                    raise
            if show:
                show(done / len(names))
    return _with_gains(pd.DataFrame(rows), Goal.of(trade, simulated.scale if simulated else 1.0))


def _for_study(subject: Subject) -> tuple[Trade, Subject]:
    """The trade without the extras that are not studied, and a subject that leaves the progress bar to us."""
    trade = replace(subject.trade, greeks=None, upper_bound=None)
    return trade, replace(subject, run=replace(subject.run, progress=False))


def _method_name(text: str) -> str:
    names = Subject.of_keywords({"method": text}).trade.method
    return "auto" if names is None else method_text(frozenset(names))


def _steps(product: Product, trade: Trade) -> int:
    return base_grid(product).with_steps(trade.steps or (_USUAL_STEPS if step_order(product) else 1)).steps


def _affordable_paths(product: Product | None, trade: Trade) -> int:
    cost = 1.0 if product is None else _steps(product, trade) * product.model.step_cost + product.path_cost
    paths = min(max(1 << round(math.log2(_COMPARED_WORK / cost)), _LEAST_COMPARED), _MOST_COMPARED)
    return min(paths, trade.max_paths or paths)


def _usual_methods(product: Product | None, trade: Trade) -> tuple[str, ...]:
    one_draw = product is None or _steps(product, trade) * product.market.assets == 1
    return (*_ALONE, *_TOGETHER, *(("sobol+conditional",) if one_draw else _ALONG_A_PATH))


def _with_method(trade: Trade, name: str) -> Trade:
    """The settings of other methods are left out, since they would only draw warnings."""
    if name == "auto":
        return replace(trade, method=None)
    names = tuple(name.split("+"))
    if "control" not in names:
        trade = replace(trade, control=None, control_coefficient=None)
    return replace(trade, method=names, strata=trade.strata if "stratified" in names else None)


def _timed(subject: Subject, name: str, trade: Trade) -> dict[str, Any]:
    if name == "plain":
        # The first run of all pays for imports and caches.
        subject.price([replace(trade, paths=1)])
    times: list[float] = []
    while len(times) < 2 and sum(times) < _QUICK:
        start = time.perf_counter()
        priced = subject.price([trade])
        times.append(time.perf_counter() - start)
    found = {column: priced.columns[column].item(0) for column in ("price", "std_error", "bias", "paths")}
    message = subject.describe((*subject.warnings, *priced.notes.get(0, ())))
    balanced = not _BALANCED.isdisjoint(priced.columns["method"][0].split("+"))
    found |= {"paths": int(found["paths"]), "time": min(times), "balanced": balanced}
    return {"method": name, **found, "message": message}


def _with_gains(frame: pd.DataFrame, goal: Goal) -> pd.DataFrame:
    errors, paths, times = (frame[column].to_numpy(np.float64) for column in ("std_error", "paths", "time"))
    tolerance = goal.tolerance(frame["price"].to_numpy()[errors.argmin()])
    # A method with no error at all gains without limit.
    with np.errstate(all="ignore"):
        advantage = np.where(errors == errors[0], 1.0, (errors[0] / errors) ** 2)
        frame["variance_ratio"] = advantage * np.where(paths > 0, paths[0] / paths, 1.0)
        frame["gain"] = advantage * times[0] / times
        needed = np.where(errors > 0, np.ceil(paths * (errors / tolerance) ** 2), 0.0)
    frame["paths_needed"] = np.maximum(needed, paths * frame.pop("balanced"))
    frame["message"] = frame.pop("message")
    return frame


def repeat_runs(subject: Subject, sizes: Iterable[int] | None, runs: int) -> pd.DataFrame:
    (trade, quiet), runs = _for_study(subject), whole("runs", runs, 2)
    largest = trade.paths or min(trade.max_paths or _LARGEST_SIZE, _LARGEST_SIZE)
    ladder = (max(largest >> 2 * rung, 2) for rung in range(_SIZES))
    counts, rows = sorted({whole("sizes", size) for size in (ladder if sizes is None else sizes)}), []
    if not counts:
        raise ValueError("sizes is empty: list the numbers of paths, or leave it out")
    with progress_bar("Repeating", subject.run.progress) as show:
        for done, count in enumerate(counts, 1):
            variants = [
                replace(trade, paths=count, stream=f"{subject.key}/{count}/{run}") for run in range(runs)
            ]
            rows.append(_summary(quiet.price(variants)))
            if show:
                show(sum(counts[:done]) / sum(counts))
    return pd.DataFrame(rows)


def _summary(priced: PricedBook) -> dict[str, Any]:
    found = priced.columns
    return {
        "paths": int(found["paths"].max()),
        "method": Counter(found["method"].tolist()).most_common(1)[0][0],
        "mean": found["price"].mean(),
        "spread": (found["price"] - found["price"][0]).std(ddof=1),
        "std_error": math.hypot(*found["std_error"]) / math.sqrt(len(found["price"])),
        "bias": found["bias"].mean(),
        "closed_form": found["closed_form"][0],
        "warnings": len(priced.notes),
        "prices": found["price"],
    }


def fitted_rate(frame: pd.DataFrame) -> float | None:
    """The power of the paths with which the spread falls, if it can be told."""
    varying = frame[frame["spread"] > 0]
    if varying["paths"].nunique() < 2:
        return None
    return float(np.polyfit(np.log(varying["paths"]), np.log(varying["spread"]), 1)[0])


def times_text(ratio: float) -> str:
    """A gain, to the two or three digits that mean anything."""
    if math.isinf(ratio):
        return "exact"
    return (
        f"{float(f'{ratio:.3g}'):,.0f}"
        if 100 <= ratio < 1e9
        else f"{ratio:.2g}"
        if ratio < 10
        else f"{ratio:.3g}"
    )
