"""Which of a table's columns supplies which input, judged by its header and, where need be, its cells."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from mcx._trades import occ
from mcx._trades.cell_column import CellColumn, has_own_unit
from mcx._trades.cells import as_text
from mcx._trades.claims import GREEK_NAMESAKES, Claim, Rank, SetAside, fits, tried
from mcx._trades.column import Column, Group
from mcx._trades.columns import COLUMNS
from mcx._trades.headers import NAMES, is_named, is_reserved, names_in, read_header
from mcx._trades.notes import TradeError
from mcx._trades.rivals import keep_best_named
from mcx._trades.spelling import key_of, nearest, word_set
from mcx._trades.table import Table
from mcx._trades.values import numbers_in
from mcx._trades.words import truth_of

_GREEKS_ONLY = ("delta", "gamma", "vega")
# Headers over TRUE and FALSE, and the type that TRUE means.
_TYPE_FLAGS = {"call": "call", "iscall": "call", "put": "put", "isput": "put"}
_AMERICAN_FLAGS = word_set("american isamerican earlyexercise")
# As Yahoo's option chains word them.
_CONTRACT_SIZES = {"REGULAR": 100, "MINI": 10}
_SYMBOL_WORDS = word_set("symbol ticker contract instrument security code option name description occ osi")
# Common words, read only if no better header has the same meaning.
_VAGUE = word_set("time term days years name trade deal ref symbol ticker stock asset action")
# A bare number under Dividend that is any larger may well be cash.
_LARGEST_LIKELY_YIELD = 0.15


def claim_columns(table: Table, mapping: Mapping[Any, str] | None, ignore: object) -> list[Claim]:
    mapping = mapping or {}
    hidden = [label for label, name in mapping.items() if key_of(str(name)) == "ignore"]
    targets = {label: _mapped_column(label, name) for label, name in mapping.items() if label not in hidden}
    ignored = [*names_in(ignore), *hidden]
    claims = []
    for position, (label, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        claim = Claim(position, read_header(label), CellColumn(cells))
        claims.append(claim)
        mapped = [column for name, column in targets.items() if _picks(name, label, table.headers)]
        if is_reserved(label):
            claim.put_aside(SetAside.RESULT, "a result")
        elif any(_picks(name, label, table.headers) for name in ignored):
            claim.put_aside(SetAside.IGNORED, "ignored")
        elif mapped:
            claim.column, claim.rank = mapped[0], Rank.MAPPED
        else:
            _recognise(claim)
        _translate_cells(claim)
        _find_symbols(claim)
    _find_foreign_rate(claims)
    _put_aside_own_greeks(claims)
    keep_best_named(claims)
    return claims


def _picks(name: object, label: object, labels: Sequence[object]) -> bool:
    """A name means the header spelt just so if there is one, which tells Rate from rate."""
    text = read_header(name).text
    if any(read_header(other).text == text for other in labels):
        return read_header(label).text == text
    return is_named(label, name)


def _mapped_column(label: object, name: object) -> Column:
    known = NAMES.get(key_of(str(name)))
    if known is None or COLUMNS[known].group is Group.RUN:
        guess = None if known else nearest(str(name), NAMES)
        remedy = f"did you mean {guess}?" if guess else "use a column's name, such as spot"
        raise TradeError(f"columns maps {label!r} to {name!r}, which is not a trade column: {remedy}")
    return COLUMNS[known]


def _recognise(claim: Claim) -> None:
    header = claim.header
    name = _meaning_by_values(claim) if header.meanings else header.name
    if name is None and header.name is not None and not _is_namesake(claim):
        # Its cells will be refused one by one, unless a better column turns up.
        claim.column, claim.rank = COLUMNS[header.name], Rank.VAGUE
    elif name is not None and COLUMNS[name].group is not Group.RUN:
        claim.column = COLUMNS[name]
        if header.key == key_of(name):
            claim.rank = Rank.EXACT if claim.column.field == name else Rank.UNMISTAKABLE
        elif header.key in _VAGUE:
            claim.rank = Rank.VAGUE
    elif header.key in _AMERICAN_FLAGS and claim.cells.sample and _holds_truths(claim.cells):
        claim.column = COLUMNS["product"]
    elif header.key == "price":
        claim.remark = "never read: it may be a premium, a spot or an old result"


def _is_namesake(claim: Claim) -> bool:
    """Whether the column is plainly something else: prices under Call or BS, or barrels under Units."""
    if claim.header.key == "units":
        return True
    return claim.header.key in (*_TYPE_FLAGS, "bs", "ls") and fits(claim.cells, COLUMNS["strike"])


def _meaning_by_values(claim: Claim) -> str | None:
    header, cells = claim.header, claim.cells
    if not cells.sample and header.name is None and not cells.filled.any():
        return None
    if header.key in _TYPE_FLAGS and _holds_truths(cells):
        return "type"
    if header.key == "time" and any(_is_timestamp(cell) for cell in cells.sample):
        return None
    if header.key in ("dividend", "div"):
        return _dividend_meaning(claim)
    if header.key == "payoff" and not any(
        isinstance(tried(cell, COLUMNS["product"]), tuple) for cell in cells.sample
    ):
        return "payoff"
    name = next((name for name in header.meanings if fits(cells, COLUMNS[name])), None)
    if name == "type":
        described = [
            terms for cell in cells.sample if isinstance(terms := tried(cell, COLUMNS["type"]), tuple)
        ]
        if any(list(dict(terms)) != ["type"] for terms in described):
            return "product"
    return name


def _holds_truths(cells: CellColumn) -> bool:
    return all(truth_of(cell) is not None for cell in cells.sample)


def _is_timestamp(cell: object) -> bool:
    return isinstance(tried(cell, COLUMNS["valuation_date"]), date)


def _dividend_meaning(claim: Claim) -> str | None:
    if ":" in claim.cells.text:
        return "dividends"
    column = COLUMNS["dividend_yield"]
    bare = [tried(cell, column) for cell in claim.cells.sample if not has_own_unit(cell)]
    numbers = [number for value in bare if isinstance(value, float | tuple) for number in numbers_in(value)]
    small = all(abs(number) <= _LARGEST_LIKELY_YIELD for number in numbers)
    return column.name if fits(claim.cells, column) and (small or claim.header.unit == "percent") else None


def _translate_cells(claim: Claim) -> None:
    """Some cells mean something only under their own header, as TRUE does under Call."""
    key = claim.header.key
    if claim.column is COLUMNS["type"] and key in _TYPE_FLAGS:
        _read_truths_as(claim, _TYPE_FLAGS[key], "put" if _TYPE_FLAGS[key] == "call" else "call")
    elif claim.column is COLUMNS["product"] and key in _AMERICAN_FLAGS:
        _read_truths_as(claim, "american", "option")
    elif claim.column is COLUMNS["multiplier"] and claim.cells.text:
        claim.cells = claim.cells.mapped(lambda cell: _CONTRACT_SIZES.get(as_text(cell), cell))


def _read_truths_as(claim: Claim, if_true: str, if_false: str) -> None:
    words = {True: if_true, False: if_false, None: None}
    claim.cells = claim.cells.mapped(lambda cell: words[truth_of(as_text(cell).strip())] or cell)
    claim.remark = f"TRUE means {if_true}"


def _find_foreign_rate(claims: list[Claim]) -> None:
    """rf is the risk-free rate, except beside a domestic one."""
    rates = [claim for claim in claims if claim.column is COLUMNS["rate"]]
    if any(claim.header.key == "rd" or "dom" in claim.header.key for claim in rates):
        for claim in rates:
            if claim.header.key == "rf" and claim.rank < Rank.MAPPED:
                claim.column = COLUMNS["dividend_yield"]


def _find_symbols(claim: Claim) -> None:
    is_name = claim.column is not None and claim.column.field in ("id", "underlying")
    may_have = is_name or (claim.column is None and _SYMBOL_WORDS & set(claim.header.words))
    if may_have and not claim.set_aside and occ.has_symbols(claim.cells.text):
        claim.has_symbols = True
        if claim.column is not COLUMNS["id"]:
            claim.column, claim.rank = COLUMNS["id"], Rank.VAGUE


def _put_aside_own_greeks(claims: list[Claim]) -> None:
    if any(
        claim.header.key in _GREEKS_ONLY and claim.column is None and not claim.set_aside for claim in claims
    ):
        for claim in claims:
            if claim.column and claim.column.name in GREEK_NAMESAKES and claim.rank < Rank.MAPPED:
                claim.put_aside(SetAside.OWN_GREEK, f"your own Greek, unlike model_{claim.column.name}")
