"""Which method suits a trade."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from mcx._engine.method import QUASI, method_text
from mcx._engine.plan import base_grid
from mcx._engine.stopping import Goal
from mcx._keywords import Keywords
from mcx._products.exercise import EarlyExercise
from mcx._progress import progress_bar
from mcx._toolkit.study import Study
from mcx._toolkit.subject import Subject
from mcx._trades.headers import names_in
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
# Guesses at what a rule of early exercise will need: its least dates, and the cost of each in steps of gbm.
_EXERCISE_DATES, _EXERCISE_COST = 48, 6
# A run quicker than this is timed twice, in seconds.
_QUICK = 0.1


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
        A row for each ``method``, starting with ``plain``, with these columns.

        - ``price``, ``std_error``, ``bias`` and ``paths``, as in a `Result`.
        - ``time``: in seconds. Only it and ``gain`` differ from call to call. It includes any pilot runs, and the
          fitting of a rule of early exercise.
        - ``variance_ratio``: how many paths of ``plain`` one path is worth.
        - ``gain``: how many times sooner than ``plain`` it reaches the same error.
        - ``paths_needed``: for the trade's tolerance, taking this as a pilot run. For quasi-random and stratified
          points, whose error follows no simple rule, it is an upper bound, and NaN if ``paths`` were already enough.
        - ``message``: any warning.

    Raises
    ------
    TradeError
        If the trade cannot be priced.
    """
    return compare_methods(Subject.of_keywords(trade), methods)


def compare_methods(subject: Subject, methods: Iterable[str] | None) -> pd.DataFrame:
    study = Study.of(subject)
    trade = replace(study.trade, paths=study.trade.paths or _affordable_paths(study))
    asked = ["plain", *map(_method_name, names_in(methods))]
    if trade.method:
        asked.append(method_text(frozenset(trade.method)))
    usual = _usual_methods(study) if methods is None else ()
    names = list(dict.fromkeys(["plain", *usual, *asked])) if study.product else ["plain"]
    # The first run of all pays for imports and caches.
    study.price([replace(trade, paths=1)])
    rows = []
    with progress_bar("Comparing", subject.run.progress) as show:
        for done, name in enumerate(names, 1):
            try:
                rows.append(_timed(study, name, _with_method(trade, name)))
            except TradeError:
                if name in asked:
                    raise
            if show:
                show(done / len(names))
    return _with_gains(pd.DataFrame(rows), study.goal)


def _method_name(text: object) -> str:
    names = Subject.of_keywords({"method": text}).trade.method
    return "auto" if names is None else method_text(frozenset(names))


def _steps(study: Study) -> int:
    steps = base_grid(study.product).with_steps(study.trade.steps or 1).steps if study.product else 1
    return max(steps, _EXERCISE_DATES) if isinstance(study.product, EarlyExercise) else steps


def _affordable_paths(study: Study) -> int:
    product, cost = study.product, 1.0
    if product is not None:
        each_step = product.model.step_cost * (_EXERCISE_COST if isinstance(product, EarlyExercise) else 1)
        cost = _steps(study) * each_step + product.path_cost
    paths = min(max(2 ** round(math.log2(_COMPARED_WORK / cost)), _LEAST_COMPARED), _MOST_COMPARED)
    return int(min(paths, study.trade.max_paths or paths))


def _usual_methods(study: Study) -> tuple[str, ...]:
    one_draw = study.product is None or _steps(study) * study.product.market.assets == 1
    return (*_ALONE, *_TOGETHER, *(("sobol+conditional",) if one_draw else _ALONG_A_PATH), "auto")


def _with_method(trade: Trade, name: str) -> Trade:
    """The settings of other methods are left out, since they would only draw warnings."""
    if name == "auto":
        return replace(trade, method=None)
    names = tuple(name.split("+"))
    if "control" not in names:
        trade = replace(trade, control=None, control_coefficient=None)
    return replace(trade, method=names, strata=trade.strata if "stratified" in names else None)


def _timed(study: Study, name: str, trade: Trade) -> dict[str, Any]:
    times: list[float] = []
    while len(times) < 2 and sum(times) < _QUICK:
        start = time.perf_counter()
        priced = study.price([trade])
        times.append(time.perf_counter() - start)
    found = {column: priced.columns[column].item(0) for column in ("price", "std_error", "bias", "paths")}
    message = study.subject.describe((*study.subject.warnings, *priced.notes.get(0, ())))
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
    frame["paths_needed"] = np.where(frame.pop("balanced") & (needed < paths), np.nan, needed)
    frame["message"] = frame.pop("message")
    return frame


def times_text(ratio: float) -> str:
    """A gain, to the two or three digits that mean anything."""
    if math.isinf(ratio):
        return "exact"
    if ratio < 10:
        return f"{ratio:.2g}"
    text = f"{ratio:.3g}"
    return f"{float(text):,.0f}" if 100 <= ratio < 1e9 else text
