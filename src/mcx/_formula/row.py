"""The numbers that a trade offers to its formulas, by name."""

from dataclasses import fields

from mcx._formula.grammar import parse
from mcx._formula.program import Input
from mcx._trades.headers import known_header
from mcx._trades.trade import Curve, MarketTerm, Trade

_TERMS = tuple(field.name for field in fields(Trade) if field.name != "own_columns")
_DEFAULTS = {"dividend_yield": 0.0, "quantity": 1.0, "multiplier": 1.0}


def row_of(trade: Trade) -> dict[str, Input | str | None]:
    """The trade's terms come before the cells that they were read from, since Greeks move only the terms."""
    row: dict[str, Input | str | None] = dict.fromkeys(_TERMS)
    for name, cell in trade.own_columns.items():
        row[name] = _as_input(getattr(trade, cell.name)) if isinstance(cell, MarketTerm) else cell
    for name in _TERMS:
        if (term := getattr(trade, name)) is not None:
            row[name] = _as_input(term)
    return row | {name: default for name, default in _DEFAULTS.items() if row[name] is None}


def columns_read(text: str, column: str) -> tuple[str, ...]:
    """The columns that a formula names, under their own names or others: `K` is the strike."""
    return tuple(known_header(name) or name for name in parse(text, column).names)


def _as_input(term: object) -> Input | str:
    if isinstance(term, float | int):
        return float(term)
    if isinstance(term, Curve):
        return "a term structure"
    if isinstance(term, tuple) and term and all(isinstance(item, float | int) for item in term):
        return term
    return str(term)
