"""The cells that a row's formulas may name, beside the columns that mcx knows."""

import re
from collections.abc import Mapping
from functools import lru_cache

from mcx._trades.cells import CellError, Conventions, as_text, shown, tidied
from mcx._trades.claims import Claim, Rank, SetAside
from mcx._trades.column import Group, Kind
from mcx._trades.columns import POSITION_FIELDS
from mcx._trades.field import Field
from mcx._trades.field_builder import FieldBuilder
from mcx._trades.headers import Header, read_header
from mcx._trades.lists import is_list, parse_numbers
from mcx._trades.numbers import UNIT_EXPONENTS, parse_number
from mcx._trades.table import Uncalculated
from mcx._trades.trade import MarketTerm, OwnValue

_FORMULA_FIELDS = ("payoff", "drift", "diffusion")
# What Greeks move.
_MARKET_FIELDS = ("spot", "vol", "rate", "dividend_yield", "expiry", "v0")
_NAME = re.compile(r"(?<![\w.])[^\W\d][\w.]*")
_BRACKETED = re.compile(r"\[@?([^][]+)\]")

NamesByRow = Mapping[int, frozenset[str]]


def names_in_formulas(fields: Mapping[str, Field]) -> NamesByRow:
    """For each row that has a formula, the names in it."""
    names: dict[int, frozenset[str]] = {}
    for name in fields.keys() & _FORMULA_FIELDS:
        for row, formula in enumerate(fields[name].objects().tolist()):
            if formula is not None:
                names[row] = names.get(row, frozenset()) | _names_in(formula)
    return names


def own_columns(
    builder: FieldBuilder, claims: list[Claim], given: Mapping[str, object], names_used: NamesByRow
) -> dict[int, dict[str, OwnValue]]:
    """Each such row's cells by name, over the values `given` for all rows."""
    if not names_used:
        return {}
    conventions = builder.calendars.values[0]
    shared: dict[str, OwnValue] = {}
    for label, cell in given.items():
        header = read_header(label)
        if (value := _own_value(cell, header, conventions)) is not None:
            shared |= dict.fromkeys(_names_for(header), value)
    own = {row: dict(shared) for row in names_used}
    # Backwards, so that the first of two columns with one name wins.
    for claim in reversed(claims):
        if claim.set_aside is SetAside.RESULT or (claim.column and claim.column.kind is Kind.FORMULA):
            continue
        style = conventions._replace(decimal_mark=builder.evidence.decimal_mark(claim))
        field = builder.fields.get(claim.column.field) if claim.column else None
        names = _names_for(claim.header)
        for row, cells in own.items():
            value = _as_read(claim, field.values[row]) if field else None
            if value is None:
                value = _own_value(claim.cells.cells[row], claim.header, style)
            if value is not None:
                cells |= dict.fromkeys(names, value)
            else:
                cells |= {name: "" for name in names_used[row].intersection(names) if name not in cells}
    return own


def release_terms(fields: Mapping[str, Field], claims: list[Claim], names_used: NamesByRow) -> None:
    """A Notional or a Payout that a row's formula names belongs to the formula, and must not count twice."""
    for claim in claims:
        column = claim.column
        if column is None or column.kind is not Kind.NUMBER or claim.rank >= Rank.EXACT:
            continue
        if column.name in POSITION_FIELDS or column.group is Group.PRODUCT:
            rows = [row for row, used in names_used.items() if not used.isdisjoint(_names_for(claim.header))]
            fields[column.name].values[rows] = None


@lru_cache(maxsize=1024)
def _names_in(formula: str) -> frozenset[str]:
    spelt_out = _BRACKETED.sub(lambda name: " " + "_".join(re.findall(r"[\w.]+", name[1])) + " ", formula)
    return frozenset(_NAME.findall(spelt_out.lower()))


@lru_cache(maxsize=1024)
def _names_for(header: Header) -> tuple[str, ...]:
    """How a formula may spell a header: "Coupon Rate (%)" is coupon_rate."""
    names = ("_".join(header.words), re.sub(r"\W+", "_", header.text.lower()).strip("_"), header.text.lower())
    return tuple(name for name in dict.fromkeys(names) if _NAME.fullmatch(name))


def _as_read(claim: Claim, term: object) -> OwnValue | None:
    """What a formula sees of a cell that was read as a term, and so is in that term's unit."""
    if term is None or term != term:
        return None
    if claim.column and claim.column.field in _MARKET_FIELDS:
        return MarketTerm(claim.column.field)
    if isinstance(term, float):
        return float(term)
    return term if type(term) is tuple and all(isinstance(item, float) for item in term) else None


def _own_value(cell: object, header: Header, conventions: Conventions) -> OwnValue | None:
    """The number or numbers in the cell, else the text that a message should show; None if it is empty."""
    cell = tidied(cell)
    if cell is None:
        return None
    if isinstance(cell, bool | str) and str(cell).lower() in ("true", "false"):
        return float(str(cell).lower() == "true")
    # In a name such as barrier_pct, which a formula spells out, the formula does its own scaling.
    is_scaled = header.unit in UNIT_EXPONENTS and not header.text.isidentifier()
    conventions = conventions._replace(unit=header.unit if is_scaled else None)
    try:
        return parse_numbers(cell, conventions) if is_list(cell) else float(parse_number(cell, conventions))
    except CellError:
        return shown(cell) if isinstance(cell, Uncalculated) else as_text(cell)
