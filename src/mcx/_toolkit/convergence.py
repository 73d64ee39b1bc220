"""How a trade's error falls as the paths grow."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from mcx._arguments import whole
from mcx._engine.priced import PricedBook
from mcx._keywords import Keywords
from mcx._progress import progress_bar
from mcx._toolkit.study import Study
from mcx._toolkit.subject import Subject

_LARGEST_SIZE, _SIZES = 1 << 16, 5


def convergence(
    *, sizes: Iterable[int] | None = None, runs: int = 20, **trade: Unpack[Keywords]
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


def repeat_runs(subject: Subject, sizes: Iterable[int] | None, runs: int) -> pd.DataFrame:
    study, runs = Study.of(subject), whole("runs", runs, 2)
    trade = study.trade
    largest = trade.paths or min(trade.max_paths or _LARGEST_SIZE, _LARGEST_SIZE)
    ladder = (max(largest // 4**rung, 2) for rung in range(_SIZES))
    asked = ladder if sizes is None else sizes if np.iterable(sizes) else [sizes]
    counts = sorted({whole("sizes", size) for size in asked})
    if not counts:
        raise ValueError("sizes is empty: list the numbers of paths, or leave it out")
    rows = []
    with progress_bar("Repeating", subject.run.progress) as show:
        for done, count in enumerate(counts, 1):
            variants = [
                replace(trade, paths=count, stream=f"{subject.key}/{count}/{run}") for run in range(runs)
            ]
            rows.append(_summary(study.price(variants)))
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
