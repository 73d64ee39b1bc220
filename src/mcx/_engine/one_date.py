"""Plain Europeans and digitals, planned in a few lines and run to their tolerance in the core.

A large sheet is mostly such rows, and cannot afford the general plan for each. This is the very plan that `auto`
makes for one of them; a row that it cannot finish is left to the general way.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._closed_forms.vanilla import BLACK, Pays
from mcx._core.job import Job
from mcx._core.rows import RowPricer
from mcx._core.specs import Floats, JobSpec, LegSpec, ModelSpec, PayoffSpec, SamplerSpec
from mcx._engine.construction import in_order
from mcx._engine.estimate import MOST_REPLICATE_SKEW
from mcx._engine.sample import LATTICE_REPLICATES
from mcx._engine.stopping import DEFAULT_REL_TOLERANCE, NEGLIGIBLE, WORTHLESS
from mcx._engine.tilt import FARTHEST, LATTICE_WIDENING, one_date_shift
from mcx._models.base import HELD, KEPT
from mcx._products.payoffs import Option, option_on
from mcx._trades.book import Book

METHOD, FREEDOM = "sobol+importance+conditional", LATTICE_REPLICATES - 1
# With the most points in a replicate, these keep a call to half a second at the very worst.
ROWS_PER_CALL, _MOST_COUNT = 512, 1024

# The values of _TERMS, with None for empty.
Terms = tuple[Any, ...]

_WORDS = ("product", "type", "model", "digital_type")
_TERMS = (
    *_WORDS,
    "spot",
    "strike",
    "expiry",
    "rate",
    "dividend_yield",
    "vol",
    "cash",
    "tolerance",
    "rel_tolerance",
)
_NAMES = frozenset({*_TERMS, "id", "underlying", "stream"})
_NO_BEARING = _NAMES | {"quantity", "multiplier", "side", "confidence", "theta", "rho", "beta"}
# By product, digital_type, and whether cash is empty (None), 0 (False) or an amount (True).
_PAYS: dict[tuple[str | None, str | None, bool | None], Pays] = {
    **{(product, None, cash): "difference" for product in (None, "european") for cash in (None, False)},
    **{("digital", kind, cash): "cash" for kind in (None, "cash") for cash in (None, True)},
    **{("digital", "asset", cash): "asset" for cash in (None, False)},
}

_SAMPLER = SamplerSpec(in_order(1, 1), "sobol", 1, lattice=True, shift=[0.0], widening=[LATTICE_WIDENING])
_LEG = LegSpec(
    ModelSpec("gaussian", [0.0], np.zeros((1, 3)), logarithmic=True),
    [PayoffSpec("linear", Option(), [1], [1.0], [0])],
)
_PRICER = RowPricer(
    Job(JobSpec(_SAMPLER, [_LEG], np.eye(1))), LATTICE_REPLICATES, _MOST_COUNT, MOST_REPLICATE_SKEW
)


class Batch(NamedTuple):
    rows: NDArray[np.intp]
    # A column for each of _TERMS, as a book holds it.
    columns: Sequence[NDArray[Any]]


class Priced(NamedTuple):
    """NaN paths mark the rows that were not finished."""

    price: Floats
    std_error: Floats
    paths: Floats
    closed_form: Floats


def batches(book: Book) -> Iterator[Batch]:
    """The rows that fill no column but those that are read here. Not all of them need prove plain."""
    wanted = np.ones(book.size, dtype=bool)
    for name in book.columns.keys() - _NO_BEARING:
        column = book.columns[name]
        wanted &= (
            ~(np.abs(column) > 0)
            if column.dtype == np.float64
            else [cell is None or cell is False for cell in column.tolist()]
        )
        if not wanted.any():
            return
    wanted[list(book.errors)] = False
    found, empty = np.flatnonzero(wanted), np.full(book.size, None)
    for start in range(0, len(found), ROWS_PER_CALL):
        rows = found[start : start + ROWS_PER_CALL]
        yield Batch(rows, [book.columns.get(name, empty)[rows] for name in _TERMS])


def plain_rows(batch: Batch) -> list[int]:
    return [row for row, terms in zip(batch.rows.tolist(), _rows_of(batch), strict=True) if _plan(*terms)]


def price_batch(batch: Batch, keys: NDArray[np.uint64]) -> Priced:
    plans = {index: plan for index, terms in enumerate(_rows_of(batch)) if (plan := _plan(*terms))}
    table, places = np.full((len(batch.rows), len(Priced._fields)), np.nan), list(plans)
    if plans:
        rows, table[places, -1] = zip(*plans.values(), strict=True)
        table[places, :-1] = _PRICER.price(keys[places].tolist(), rows)
    return Priced(*table.T)


def may_be_plain(terms: Mapping[str, object]) -> bool:
    return _NAMES.issuperset(terms)


def price_alone(terms: Mapping[str, object], key: int) -> tuple[float, float, float, float] | None:
    """The fields of `Priced` for a trade with just these terms; None if it is not plain, or was not finished."""
    plan = _plan(*map(terms.get, _TERMS))
    if plan is None:
        return None
    ((price, error, paths),) = _PRICER.price((key,), plan[:1])
    return (price, error, paths, plan[1]) if paths == paths else None


def _rows_of(batch: Batch) -> Iterator[Terms]:
    columns = (
        np.where(np.isnan(column), np.array(None), column) if column.dtype == np.float64 else column
        for column in batch.columns
    )
    return zip(*(column.tolist() for column in columns), strict=True)


def _plan(*terms: Any) -> tuple[tuple[float, ...], float] | None:
    """The row of numbers for the core, and the closed form; None unless the trade is far from every edge and limit.

    Each operation is the one that the general way does, in its order, so that the two agree to the bit.
    """
    product, side, model, digital_type, spot, strike, expiry, rate, dividend_yield, vol, cash, *tolerances = (
        terms
    )
    pays, dividend_yield = (
        _PAYS.get((product, digital_type, None if cash is None else cash != 0)),
        dividend_yield or 0.0,
    )
    if not (
        pays
        and side
        and model in (None, "gbm")
        # Not empty, a list or a term structure.
        and type(spot)
        is type(strike)
        is type(expiry)
        is type(rate)
        is type(dividend_yield)
        is type(vol)
        is float
        and 1e-30 < spot < 1e30
        and 1e-30 < strike < 1e30
        and 1e-9 < expiry <= 50
        and 1e-6 < vol <= 2.5
        and -2 < rate < 2
        and -2 < dividend_yield < 2
        and -1e30 < (cash := cash or 1.0) < 1e30
    ):
        return None
    sign, interest, variance = -1 if side == "put" else 1, rate * expiry, vol * vol * expiry
    carry, total, amount = interest - dividend_yield * expiry, math.sqrt(variance), cash * math.exp(-interest)
    start, drift, kept, held = math.log(spot), carry - variance / 2, total * KEPT, total * HELD
    deviation = math.sqrt(kept * kept + held * held)
    threshold = min(max((math.log(strike) - (start + drift)) / deviation, -FARTHEST), FARTHEST)
    shift = one_date_shift(threshold, deviation, sign, pays) * (kept / deviation)
    absolute, relative = tolerances
    if absolute is None and relative is None:
        absolute, relative = WORTHLESS * (abs(cash) if pays == "cash" else spot), DEFAULT_REL_TOLERANCE
    option = option_on(sign, strike, pays, amount)[:-1]
    row = (
        start,
        1.0,
        drift,
        kept,
        *option,
        held,
        sign,
        shift,
        max(absolute or 0.0, NEGLIGIBLE),
        relative or 0.0,
    )
    return row, amount * BLACK[pays](
        sign=sign, forward=math.exp(carry) * spot, strike=strike, deviation=total
    )
