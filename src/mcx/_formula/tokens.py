"""Split a formula into numbers, names and symbols, as English or continental Excel writes them."""

import math
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple, cast

from mcx._formula.place import Place
from mcx._trades.notes import TradeError

MAX_LENGTH = 8192

Kind = Literal["number", "name", "symbol", "end"]


class Token(NamedTuple):
    kind: Kind
    text: str
    place: Place


def _token_pattern(decimal_marks: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<number> (?: [0-9]+ (?: [{decimal_marks}][0-9]+ | \. )? | \.[0-9]+ ) (?: [eE][-+]?[0-9]+ )? )
           | (?P<name>   [^\W\d][\w.]* | \[@\[ [^][]+ \]\] | \[@? [^][]+ \] )
           | (?P<symbol> <> | <= | >= | [-+*/^%=<>(){{}},;\\] )""",
        re.VERBOSE,
    )


_WITH_POINTS = _token_pattern(".")
_WITH_COMMAS = _token_pattern(".,")
_SPACE = re.compile(r"\s*")
# Excel shows an array formula as {=...}, and an apostrophe keeps a cell's formula as text.
_OPENING = re.compile(r"\s*'?(?:(?P<brace>\{)\s*=|=)?")
_FILE_PREFIX = re.compile(r"^_xl(?:fn|pm)\.", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")

_FOREIGN_SYMBOLS = {
    "**": "write a power with ^",
    "==": "compare with a single =",
    "!=": "write <> for not equal",
    "=>": "write >=",
    "=<": "write <=",
    "&": "write AND(a, b)",
    "|": "write OR(a, b)",
    '"': "a formula works with numbers, not text",
    ":": "a formula names the row's columns, not ranges of cells",
    "$": "a formula names the row's columns, not cells",
    "\N{MINUS SIGN}": "type a plain -",
    "\N{EN DASH}": "type a plain -",
    "\N{MULTIPLICATION SIGN}": "multiply with *",
    "\N{LESS-THAN OR EQUAL TO}": "write <=",
    "\N{GREATER-THAN OR EQUAL TO}": "write >=",
}
_FOREIGN = re.compile("|".join(map(re.escape, _FOREIGN_SYMBOLS)))


def name_key(name: str) -> str:
    """The form in which names are compared: `[@[Coupon Rate]]` and `COUPON_RATE` are one name."""
    return "_".join(re.findall(r"[\w.]+", _FILE_PREFIX.sub("", name).lower()))


def number_of(token: Token) -> float:
    value = float(token.text.replace(",", "."))
    if math.isinf(value):
        raise token.place.error("a number is too large", "keep it under 1e308")
    return value


def tokenize(text: str, column: str) -> tuple[list[Token], str]:
    """Return the tokens, closed by one of kind `end`, and the symbol that separates arguments."""
    if len(text) > MAX_LENGTH:
        raise TradeError(
            f"{column} has {len(text):,} characters and the limit is {MAX_LENGTH:,}; "
            "name its repeated parts with LET",
            column,
        )
    tokens = list(_scan(text, column, _WITH_POINTS))
    loose = list(_loose_marks(tokens))
    if not loose:
        return tokens, ","
    tokens = list(_scan(text, column, _WITH_COMMAS))
    if ";" not in loose:
        _refuse_thousands(tokens)
        if any(token.text == "," for token in tokens):
            return list(_scan(text, column, _WITH_POINTS)), ","
    return tokens, ";"


def _scan(text: str, column: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    offset, end = _body(text)
    while (offset := _skip(_SPACE, text, offset)) < end:
        place = Place(column, text, offset)
        if foreign := _FOREIGN.match(text, offset, end):
            raise place.error(f"cannot read {foreign[0]!r}", _FOREIGN_SYMBOLS[foreign[0]])
        match = pattern.match(text, offset, end)
        if match is None:
            raise place.error(f"cannot read {text[offset]!r}", "remove it")
        yield Token(cast(Kind, match.lastgroup), match[0], place)
        offset = match.end()
    yield Token("end", "", Place(column, text, len(text)))


def _skip(pattern: re.Pattern[str], text: str, offset: int) -> int:
    match = pattern.match(text, offset)
    return match.end() if match else offset


def _body(text: str) -> tuple[int, int]:
    """Where the formula proper starts and ends."""
    opening, end = _OPENING.match(text), len(text.rstrip())
    assert opening is not None
    if not opening["brace"]:
        return opening.end(), end
    return (opening.end(), end - 1) if text[end - 1] == "}" else (0, end)


def _loose_marks(tokens: list[Token]) -> Iterator[str]:
    """The marks that English Excel would not write: `;` outside an array, `,` outside a call or an array."""
    enclosing = ["group"]
    for before, token in zip([tokens[-1], *tokens], tokens, strict=False):
        if token.text == "(":
            enclosing.append("call" if before.kind == "name" else "group")
        elif token.text == "{":
            enclosing.append("array")
        elif token.text in (")", "}") and len(enclosing) > 1:
            enclosing.pop()
        elif token.text == "\\" or (token.text == ";" and enclosing[-1] != "array"):
            yield ";"
        elif token.text == "," and enclosing[-1] == "group":
            yield ","


def _refuse_thousands(tokens: list[Token]) -> None:
    for token in tokens:
        if _THOUSANDS.fullmatch(token.text):
            whole, decimal = token.text.replace(",", ""), token.text.replace(",", ".")
            raise token.place.error(f"{token.text} can be read two ways", f"write {whole} or {decimal}")
