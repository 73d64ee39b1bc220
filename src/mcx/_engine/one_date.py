"""Plain Europeans and digitals, many to a call into the core.

A large sheet is mostly such rows, and cannot afford to plan each in Python. This runs the very plan that `auto`
makes for one of them, on columns; a row that it cannot finish is left to the general way.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._core import LANES, run
from mcx._core.job import Job
from mcx._core.specs import Floats, JobSpec, LegSpec, ModelSpec, PayoffSpec, SamplerSpec
from mcx._engine.construction import in_order
from mcx._engine.estimate import MEANS, is_lopsided, replicate_estimates
from mcx._engine.sample import REPLICATES
from mcx._engine.stopping import DEFAULT_REL_TOLERANCE, NEGLIGIBLE, WORTHLESS
from mcx._engine.tilt import FARTHEST, WIDENING, one_date_shift
from mcx._engine.workers import Runner
from mcx._models.base import HELD, KEPT, Pays
from mcx._models.gbm import BLACK
from mcx._products.payoffs import Option, option_on
from mcx._trades.book import Book

METHOD = "sobol+importance+conditional"
ROWS_PER_CALL = 512
_MOST_COUNT = 4096
_NUMBERS = ("spot", "strike", "expiry", "rate", "dividend_yield", "vol", "cash", "tolerance", "rel_tolerance")
_READ = {*_NUMBERS, "product", "type", "model", "digital_type"}
_NO_BEARING = {
    "id",
    "underlying",
    "stream",
    "quantity",
    "multiplier",
    "side",
    "confidence",
    "theta",
    "rho",
    "beta",
}

_JOB = Job(
    JobSpec(
        SamplerSpec(in_order(1, 1), "sobol", 1, shift=[0.0], widening=[WIDENING]),
        [
            LegSpec(
                ModelSpec("gaussian", [0.0], np.zeros((1, 3)), logarithmic=True),
                [PayoffSpec("linear", Option(), [1], [1.0], [0])],
            )
        ],
        np.eye(1),
    )
)


class Batch(NamedTuple):
    """Rows that pay alike. `numbers` has each of _NUMBERS and `sign`, with NaN for empty."""

    rows: NDArray[np.intp]
    pays: Pays
    numbers: dict[str, Floats]


class Priced(NamedTuple):
    """NaN paths mark the rows that were not finished."""

    price: Floats
    std_error: Floats
    closed_form: Floats
    paths: Floats


def batches(book: Book) -> Iterator[Batch]:
    if not _is(book, "product", None, "european", "digital").any():
        return
    numbers = {name: _numbers(book, name) for name in _NUMBERS}
    numbers["sign"] = np.where(_is(book, "type", "put"), -1.0, 1.0)
    digital, asset = _is(book, "product", "digital"), _is(book, "digital_type", "asset")
    european = _is(book, "product", None, "european") & _is(book, "digital_type", None)
    no_cash = np.isnan(numbers["cash"]) | (numbers["cash"] == 0)
    plain = _are_plain(book, numbers)
    kinds: dict[Pays, NDArray[np.bool_]] = {
        "difference": european & no_cash,
        "cash": digital & ~asset & (numbers["cash"] != 0),
        "asset": digital & asset & no_cash,
    }
    for pays, chosen in kinds.items():
        found = np.flatnonzero(plain & chosen)
        for start in range(0, len(found), ROWS_PER_CALL):
            rows = found[start : start + ROWS_PER_CALL]
            yield Batch(rows, pays, {name: column[rows] for name, column in numbers.items()})


def _numbers(book: Book, name: str) -> Floats:
    """A list or a term structure comes out infinite, which rules its row out."""
    column = book.columns.get(name)
    if column is None:
        return np.full(book.size, np.nan)
    if column.dtype == np.float64:
        return column
    return np.array(
        [cell if isinstance(cell, float) else np.nan if cell is None else np.inf for cell in column]
    )


def _is(book: Book, name: str, *words: Any) -> NDArray[np.bool_]:
    if name not in book.columns:
        return np.full(book.size, None in words)
    return np.array([cell in words for cell in book.columns[name].tolist()], dtype=bool)


def _are_plain(book: Book, numbers: dict[str, Floats]) -> NDArray[np.bool_]:
    """Whether each row is far from every edge and limit, and fills nothing that the general way would heed."""
    plain = _is(book, "model", None, "gbm") & ~_is(book, "type", None)
    plain[list(book.errors)] = False
    for name, column in book.columns.items():
        if name in _READ or name in _NO_BEARING:
            continue
        plain &= (
            (np.isnan(column) | (column == 0)) if column.dtype == np.float64 else _is(book, name, None, False)
        )
    for name, low, high in [
        ("spot", 1e-30, 1e30),
        ("strike", 1e-30, 1e30),
        ("expiry", 1e-9, 50),
        ("vol", 1e-6, 2.5),
        ("rate", -2, 2),
    ]:
        plain &= (numbers[name] > low) & (numbers[name] <= high)
    return plain & ~(np.abs(numbers["dividend_yield"]) > 2) & ~(np.abs(numbers["cash"]) > 1e30)


def price_batch(batch: Batch, keys: NDArray[np.uint64], runner: Runner) -> Priced:
    """Each operation is the one that the general way does, in its order, so that the two agree to the bit."""
    given = batch.numbers
    spot, strike, expiry, sign = given["spot"], given["strike"], given["expiry"], given["sign"]
    cash = _or_else(given["cash"], 1.0) if batch.pays == "cash" else 1.0
    interest, variance = given["rate"] * expiry, given["vol"] * given["vol"] * expiry
    carry = interest - _or_else(given["dividend_yield"], 0.0) * expiry
    start, drift, total, amount = (
        np.log(spot),
        carry - variance / 2,
        np.sqrt(variance),
        cash * np.exp(-interest),
    )
    kept, held = total * KEPT, total * HELD
    deviation = np.sqrt(kept * kept + held * held)
    threshold = np.minimum(np.maximum((np.log(strike) - (start + drift)) / deviation, -FARTHEST), FARTHEST)
    shift = one_date_shift(threshold, deviation, sign, batch.pays) * (kept / deviation)
    option = option_on(sign, strike, batch.pays, amount)._replace(deviation=held)  # type: ignore[arg-type]
    arrays = [
        _side_by_side(len(keys), *parts) for parts in ([start], [1.0, drift, kept], option, [sign], [shift])
    ]

    unset = np.isnan(given["tolerance"]) & np.isnan(given["rel_tolerance"])
    absolute = np.where(
        unset, WORTHLESS * (np.abs(cash) if batch.pays == "cash" else spot), _or_else(given["tolerance"], 0.0)
    )
    relative = np.where(unset, DEFAULT_REL_TOLERANCE, _or_else(given["rel_tolerance"], 0.0))
    price, error, paths = _converge(keys, arrays, absolute, relative, runner)

    black, terms = (
        BLACK[batch.pays],
        (sign.tolist(), (np.exp(carry) * spot).tolist(), strike.tolist(), total.tolist()),
    )
    exact = [black(sign=s, forward=f, strike=k, deviation=d) for s, f, k, d in zip(*terms, strict=True)]
    return Priced(price, error, amount * np.array(exact), paths)


def _or_else(column: Floats, default: float) -> Floats:
    return np.where(column == column, column, default)


def _side_by_side(rows: int, *columns: Floats | float) -> Floats:
    table = np.empty((rows, len(columns)))
    for index, column in enumerate(columns):
        table[:, index] = column
    return table


def _converge(
    keys: NDArray[np.uint64], arrays: list[Floats], absolute: Floats, relative: Floats, runner: Runner
) -> tuple[Floats, Floats, Floats]:
    price, error, paths = np.full((3, len(keys)), np.nan)
    active, count = np.arange(len(keys)), 0
    moments: Floats = np.empty(0)
    while len(active) and count < _MOST_COUNT:
        more = count or LANES
        each = ROWS_PER_CALL * LANES // more
        pieces = [active[first : first + each] for first in range(0, len(active), each)]
        tasks = [
            partial(
                run.accumulate_rows,
                _JOB,
                keys[rows],
                [array[rows] for array in arrays],
                REPLICATES,
                count // LANES,
                more,
            )
            for rows in pieces
        ]
        added = np.concatenate(runner.map(tasks)).reshape(-1, _JOB.moments_size)
        moments, count = run.merge(_JOB, [moments, added]) if count else added, count + more
        by_row = moments.reshape(len(active), REPLICATES, -1)
        price[active], error[active], skewness = replicate_estimates(
            np.ascontiguousarray(by_row[:, :, MEANS])
        )
        tolerance = np.maximum(absolute[active], relative[active] * np.abs(price[active]))
        done = (error[active] <= np.maximum(tolerance, NEGLIGIBLE)) & ~is_lopsided(skewness)
        paths[active[done]] = REPLICATES * count
        active, moments = active[~done], by_row[~done].reshape(-1, _JOB.moments_size)
    return price, error, paths
