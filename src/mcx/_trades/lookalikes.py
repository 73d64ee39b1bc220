"""Columns that pass through but may have been meant as inputs, so that none is dropped in silence."""

from typing import NamedTuple

from mcx._trades.claims import Claim, fits
from mcx._trades.column import Group, Kind
from mcx._trades.columns import COLUMNS
from mcx._trades.headers import NAMES, Header
from mcx._trades.spelling import typos_between, word_set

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
# A header with one of these words may be the input that a row lacks.
_TELLING_WORDS = {
    "spot": {"spot", "price", "px", "last", "close", "underlying", "level"},
    "strike": {"strike"},
    "expiry": {"expiry", "expiration", "maturity", "exp", "tenor", "end"},
    "rate": {"rate", "sofr", "libor", "euribor", "ois", "interest"},
    "vol": {"vol", "volatility", "iv", "ivol", "sigma"},
}


class Lookalike(NamedTuple):
    name: str
    # Whether to warn even about rows that can be priced without it.
    is_likely: bool


def lookalike_of(claim: Claim) -> Lookalike | None:
    header = claim.header
    words = set(header.words)
    likely = _misspelt(header)
    if words & _YIELD_WORDS and not words & _NOT_YIELD_WORDS:
        likely += ["dividend_yield", "dividends"]
    possible = [name for name, telling in _TELLING_WORDS.items() if words & telling]
    for name in likely + possible:
        if claim.cells.filled.any() and fits(claim.cells, COLUMNS[name]):
            return Lookalike(COLUMNS[name].field, is_likely=name in likely)
    return None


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
