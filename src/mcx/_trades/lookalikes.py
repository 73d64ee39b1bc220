"""Columns that pass through but may have been meant as inputs, so that none is dropped in silence."""

from typing import NamedTuple

from mcx._trades.cell_column import CellColumn
from mcx._trades.cells import tidied
from mcx._trades.claims import Claim, fits, tried
from mcx._trades.column import Group, Kind
from mcx._trades.columns import COLUMNS
from mcx._trades.descriptions import is_description
from mcx._trades.headers import NAMES, Header
from mcx._trades.spelling import key_of, typos_between, word_set
from mcx._trades.words import spellings_of

_INPUTS = {
    key: name
    for key, name in NAMES.items()
    if (len(key) > 4 or key == name)
    and len(key) > 2
    and COLUMNS[name].kind is not Kind.NAME
    and COLUMNS[name].group is not Group.RUN
}
# Real words that happen to be a letter or two from an input's name.
_ORDINARY = word_set(
    "case contract correction discount exercise exercised expired mode multiple national optional path "
    "quantile slot step stops timestamp timestamps val var weight"
)
_YIELD_WORDS = {"dividend", "dividends", "div", "divs", "divi", "dvd", "yield", "yld"}
_NOT_YIELD_WORDS = {"date", "dates", "ex", "frequency", "freq", "count", "risk", "delta", "rho", "maturity"}
_YIELD_HEADERS = word_set("repo reporate borrow borrowrate borrowcost borrowfee costofborrow leaserate")
# As in Haug's formulas, where b is the rate less the yield.
_CARRY_HEADERS = word_set("b carry carryrate costofcarry")
# A header with one of these words may be the input that a row lacks.
_TELLING_WORDS = {
    "spot": {"spot", "price", "px", "last", "close", "underlying", "level"},
    "strike": {"strike"},
    "expiry": {"expiry", "expiration", "maturity", "exp", "tenor", "end"},
    "rate": {"rate", "sofr", "libor", "euribor", "ois", "interest"},
    "vol": {"vol", "volatility", "iv", "ivol", "sigma", "std", "stdev", "deviation"},
    "barrier": {"barrier", "h", "b", "ko", "ki", "trigger"},
    "jump_intensity": {"lambda", "intensity"},
}


# Defaults, and words that are as likely to mean something else.
_HARMLESS_WORDS = {"product": {"european", "stock"}, "model": {"gbm", "bachelier"}, "side": {"buy"}}


class Lookalike(NamedTuple):
    name: str
    # Whether to warn even about rows that can be priced without it.
    is_likely: bool
    # If mapping the column to that name would not do.
    remedy: str = ""


def lookalike_of(claim: Claim) -> Lookalike | None:
    header, cells = claim.header, claim.cells
    if header.key in _CARRY_HEADERS and _holds_rates(cells):
        return Lookalike(
            "dividend_yield", True, "if it is the cost of carry, give the rate less it as dividend_yield"
        )
    words = set(header.words)
    likely = _misspelt(header)
    if (words & _YIELD_WORDS and not words & _NOT_YIELD_WORDS) or header.key in _YIELD_HEADERS:
        likely += ["dividend_yield", "dividends"]
    likely += _told_by_cells(cells)
    possible = [name for name, telling in _TELLING_WORDS.items() if words & telling]
    for name in likely + possible:
        if cells.filled.any() and fits(cells, COLUMNS[name]):
            return Lookalike(COLUMNS[name].field, is_likely=name in likely)
    return None


def _holds_rates(cells: CellColumn) -> bool:
    values = [tried(cell, COLUMNS["dividend_yield"]) for cell in cells.sample]
    return bool(values) and all(isinstance(value, float) and abs(value) < 1 for value in values)


def _told_by_cells(cells: CellColumn) -> list[str]:
    """The inputs whose words fill the column, whatever its header, and would change some row's result."""
    if str not in cells.types:
        return []
    # The first cell rules out most columns, and spares a look at all the rest.
    first = next((cell for cell in map(tidied, cells.cells) if cell is not None), None)
    told = []
    for name, harmless in _HARMLESS_WORDS.items():
        if _word_of(first, name) is not None:
            words = {_word_of(cell, name) for cell in cells.sample}
            if None not in words and words - harmless - {""}:
                told.append(name)
    return told


def _word_of(cell: object, name: str) -> str | None:
    """What the cell would say under that header: "" for nothing, None if it is not one of its words."""
    # An initial could stand for anything.
    if not isinstance(cell, str) or len(cell) < 3:
        return None
    if name != "product":
        return spellings_of(COLUMNS[name].choices).get(key_of(cell))
    terms = tried(cell, COLUMNS[name]) if is_description(cell) else None
    return dict(terms).get(name, "") if isinstance(terms, tuple) else None


def _misspelt(header: Header) -> list[str]:
    """The inputs whose name is within a typo or two of the header, nearest first."""
    key = header.key
    if key in _ORDINARY or len(key) < 3:
        return []
    near = []
    for known, name in _INPUTS.items():
        allowed = 2 if len(known) >= 8 and known[0] == key[0] else 1
        # A short word with another first letter, or a number after it, is another word.
        if len(known) < 6 and (known[0] != key[0] or key[-1].isdigit()):
            continue
        # A Spot Date is not a misspelt Spot Rate.
        if "date" in header.words and not ("date" in known and name in ("expiry", "valuation_date")):
            continue
        if abs(len(known) - len(key)) <= allowed and len(set(known) ^ set(key)) <= 2 * allowed:
            typos = typos_between(key, known)
            if typos <= allowed:
                near.append((typos, name))
    return [name for _, name in sorted(near)]
