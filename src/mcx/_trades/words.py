"""Cells that hold a word from a fixed list, under any of its usual spellings."""

import re
from functools import cache

from mcx._trades.cells import CellError, as_text
from mcx._trades.column import Column
from mcx._trades.columns import GREEKS
from mcx._trades.lists import is_list, items_of
from mcx._trades.spelling import by_key, key_of, listed, nearest, words_of

_SPELLINGS = {
    "call": "c, ce, calls",
    "put": "p, pe, puts",
    "buy": "b, bought, bot, long, l, purchase, buy to open, buy to close, bto, btc",
    "sell": "s, sold, sld, short, sale, write, written, sell short, sell to open, sell to close, sto, stc",
    "ACT/365": "act/365f, act/365 fixed, actual/365, actual/365f, actual/365 fixed, a/365, a/365f, 365",
    "ACT/360": "actual/360, a/360",
    "30/360": "thirty360, bond basis, 30/360 bond basis",
    "BUS/252": "business/252, bd/252, du/252, 252",
    "dmy": "dd/mm/yyyy, d/m/yyyy, dd/mm/yy, day first",
    "mdy": "mm/dd/yyyy, m/d/yyyy, mm/dd/yy, month first",
    "daily": "day, d",
    "weekly": "week, w",
    "monthly": "month, m",
    "quarterly": "quarter, q",
    "semiannual": "semiannually, half yearly",
    "annual": "annually, yearly",
    "continuous": "cont, continuously",
    "cash": "cash or nothing",
    "asset": "asset or nothing",
    "arithmetic": "a, arith",
    "geometric": "g, geo, geom",
    "fixed": "fix, fixed strike, average price, average rate",
    "floating": "float, floating strike, average strike",
    "up-and-out": "uo, up out, uao, up knock out, uko",
    "up-and-in": "ui, up in, uai, up knock in, uki",
    "down-and-out": "do, down out, dao, down knock out",
    "down-and-in": "di, down in, dai, down knock in",
    "double-out": "dko, double knock out, double ko, double no touch, dnt",
    "double-in": "dki, double knock in, double ki, double one touch, dot",
    "hit": "at hit, on hit, touch, at touch, immediate, immediately",
    "expiry": "at expiry, maturity, at maturity, expiration, end, deferred",
    "max": "maximum, best, best of, highest",
    "min": "minimum, worst, worst of, lowest",
    "gbm": "black scholes, bs, bsm, black scholes merton, lognormal, geometric brownian motion, "
    "garman kohlhagen, gk",
    "bachelier": "normal, abm, arithmetic brownian motion",
    "cev": "constant elasticity of variance",
    "merton": "jump diffusion, merton jump diffusion, mjd",
    "bates": "svj",
    "garch": "ngarch, garch(1,1), duan",
    "ou": "ornstein uhlenbeck, vasicek",
    "ito": "itô",
    "auto": "automatic, default",
    "plain": "crude, naive",
    "antithetic": "antithetics, antithetic variates",
    "control": "controls, control variate, control variates",
    "stratified": "stratified sampling",
    "importance": "importance sampling",
    "bridge": "brownian bridge",
    "inverse": "inverse cdf, normsinv",
    "euler": "euler maruyama",
    "qe": "quadratic exponential",
    "monomial": "monomials, power",
}
_SIGNS = {"1": "buy", "+1": "buy", "+": "buy", "-1": "sell"}
_BOOLEANS = by_key(
    {
        "true": "t, yes, y, 1, on, x, wahr, vrai, verdadero, vero, ja, oui",
        "false": "f, no, n, 0, off, falsch, faux, falso, nein, non",
    }
)


@cache
def spellings_of(choices: tuple[str, ...]) -> dict[str, str]:
    return by_key({choice: _SPELLINGS.get(choice, "") for choice in choices})


def unknown_word(text: str, choices: tuple[str, ...], spellings: dict[str, str]) -> CellError:
    guess = nearest(text, {key: word for key, word in spellings.items() if len(key) > 2})
    return CellError(f"did you mean {guess}?" if guess else f"use {listed(choices)}")


def parse_word(cell: object, column: Column) -> str | None:
    text = as_text(cell)
    if column.name == "side" and text.removesuffix(".0") in _SIGNS:
        return _SIGNS[text.removesuffix(".0")]
    word = text if text in column.choices else spellings_of(column.choices).get(key_of(text))
    if word is None:
        raise unknown_word(text, column.choices, spellings_of(column.choices))
    return None if word == "auto" else word


def truth_of(cell: object) -> bool | None:
    text = as_text(cell).removesuffix(".0")
    word = _BOOLEANS.get(key_of(text)) if text.isalnum() else None
    return None if word is None else word == "true"


def parse_boolean(cell: object) -> bool:
    truth = truth_of(cell)
    if truth is None:
        raise CellError("use true or false")
    return truth


def parse_words(cell: object, column: Column) -> tuple[str, ...] | None:
    """A method, a list of Greeks or a list of controls."""
    if column.name == "greeks":
        return _parse_greeks(cell, column)
    if column.name == "control":
        # Each product has controls of its own, so the engine checks these names.
        names = tuple(dict.fromkeys("_".join(words_of(name)) for name in _names_in(cell)))
        return None if names in (("auto",), ("automatic",)) else names
    names = _known_names(cell, column)
    if len(names) > 1 and {"auto", "plain"} & set(names):
        raise CellError("auto and plain cannot be joined with another method")
    return None if names == ("auto",) else names


def _parse_greeks(cell: object, column: Column) -> tuple[str, ...] | None:
    if isinstance(cell, list | tuple | set) and not cell:
        return None
    truth = None if is_list(cell) else truth_of(cell)
    if truth or as_text(cell).lower() == "all":
        return GREEKS
    if truth is not None:
        return None
    return tuple(sorted(_known_names(cell, column), key=GREEKS.index))


def _names_in(cell: object) -> list[str]:
    names = [name.strip() for item in items_of(cell) for name in re.split("[+,&]", as_text(item))]
    if not all(map(key_of, names)):
        raise CellError("an item of the list is empty; fill it or take it out")
    return names


def _known_names(cell: object, column: Column) -> tuple[str, ...]:
    spellings = spellings_of(column.choices)
    known = []
    for name in _names_in(cell):
        for key in [key_of(name)] if key_of(name) in spellings else words_of(name):
            if key not in spellings:
                raise unknown_word(key, column.choices, spellings)
            known.append(spellings[key])
    return tuple(dict.fromkeys(known))
