"""Excel's grammar. From the loosest binding to the tightest, each level from left to right:

    comparison = sum {("=" | "<>" | "<" | "<=" | ">" | ">=") sum}
    sum        = product {("+" | "-") product}
    product    = power {("*" | "/") power}
    power      = signed {"^" signed}
    signed     = {"+" | "-"} primary {"%"}
    primary    = number | name | name "(" arguments ")" | "(" comparison ")" | "{" numbers "}"

The result is a flat list in postfix order, so a chain of thousands of terms needs no recursion.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from mcx._formula.functions import FUNCTIONS, OPERATORS, Function
from mcx._formula.place import Place, suggest
from mcx._formula.tokens import Token, name_key, number_of, tokenize

MAX_NESTING = 64

_PRECEDENCE = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_TRUTH = {"true": 1.0, "false": 0.0}


class Numbers(NamedTuple):
    values: tuple[float, ...]


class Name(NamedTuple):
    """A price or a column of the row."""

    key: str


class Apply(NamedTuple):
    """Replace the last few values by a function of them."""

    function: Function
    arguments: int
    place: Place


class Store(NamedTuple):
    """Put the last value aside, for a name that LET defines."""

    slot: int


class Recall(NamedTuple):
    slot: int


Term = Numbers | Name | Apply | Store | Recall


class Formula(NamedTuple):
    terms: tuple[Term, ...]
    # The first mention of each name that the formula leaves for the row to supply.
    names: Mapping[str, Token]
    start: Place


@lru_cache(maxsize=1024)
def parse(text: str, column: str) -> Formula:
    return _Parser(*tokenize(text, column)).formula()


class _Parser:
    def __init__(self, tokens: list[Token], separator: str) -> None:
        self._unread = tokens[::-1]
        self._separator = separator
        self._terms: list[Term] = []
        self._names: dict[str, Token] = {}
        self._slots: dict[str, int] = {}
        self._depth = {"functions": 0, "brackets": 0}

    def formula(self) -> Formula:
        start = self._next.place
        self._expression()
        if self._next.text == ")":
            raise self._next.place.error("')' closes nothing", "remove it, or add its '('")
        if self._next.kind != "end":
            raise self._unexpected()
        return Formula(tuple(self._terms), self._names, start)

    @property
    def _next(self) -> Token:
        return self._unread[-1]

    def _accept(self, *symbols: str) -> Token | None:
        return self._unread.pop() if self._next.text in symbols else None

    def _expression(self) -> None:
        waiting: list[Token] = []
        while True:
            self._signed()
            precedence = _PRECEDENCE.get(self._next.text, 0)
            while waiting and _PRECEDENCE[waiting[-1].text] >= precedence:
                operator = waiting.pop()
                self._terms.append(Apply(OPERATORS[operator.text], 2, operator.place))
            if not precedence:
                return
            waiting.append(self._unread.pop())

    def _signed(self) -> None:
        place, negative = self._next.place, self._signs()
        token = self._next
        if token.kind == "number":
            self._terms.append(Numbers((number_of(self._unread.pop()),)))
        elif token.kind == "name" and self._unread[-2].text == "(":
            self._call()
        elif token.kind == "name":
            self._name(self._unread.pop())
        elif token.text == "(":
            with self._brackets("brackets"):
                self._expression()
        elif token.text == "{":
            self._array()
        else:
            raise token.place.error("a value is missing", "put a number, a name or a function there")
        if negative:
            self._terms.append(Apply(OPERATORS["negate"], 1, place))
        while percent := self._accept("%"):
            self._terms.append(Apply(OPERATORS["%"], 1, percent.place))

    def _signs(self) -> bool:
        """Read any signs, and say whether they amount to a minus."""
        negative = False
        while sign := self._accept("+", "-"):
            negative ^= sign.text == "-"
        return negative

    def _name(self, token: Token) -> None:
        key = name_key(token.text)
        if key in _TRUTH:
            self._terms.append(Numbers((_TRUTH[key],)))
        elif key in self._slots:
            self._terms.append(Recall(self._slots[key]))
        else:
            self._names.setdefault(key, token)
            self._terms.append(Name(key))

    def _call(self) -> None:
        token = self._unread.pop()
        name = name_key(token.text).upper()
        if name == "LET":
            with self._brackets("functions"):
                self._let(token)
            return
        if name not in FUNCTIONS:
            known = sorted([*FUNCTIONS, "LET"])
            remedy = suggest("LN" if name == "LOG" else name, known, f"use one of {', '.join(known)}")
            raise token.place.error(f"unknown function {token.text!r}", remedy)
        function = FUNCTIONS[name]
        with self._brackets("functions"):
            count = self._arguments(function)
        if not function.fewest <= count <= function.most:
            problem = f"{name} is given {count} argument{'' if count == 1 else 's'}"
            raise token.place.error(problem, f"write {name}({function.usage})")
        self._terms.append(Apply(function, count, token.place))

    def _arguments(self, function: Function) -> int:
        count = 0
        while (count == 0 and self._next.text != ")") or (count > 0 and self._accept(self._separator)):
            if function.blank_is_zero and self._next.text in (self._separator, ")"):
                self._terms.append(Numbers((0.0,)))
            else:
                self._expression()
            count += 1
        return count

    def _let(self, token: Token) -> None:
        outer, count = dict(self._slots), 0
        while self._next.kind == "name" and self._unread[-2].text == self._separator:
            name = self._unread.pop()
            if name_key(name.text) in _TRUTH:
                raise name.place.error(f"LET cannot redefine {name.text}", "choose another name")
            self._unread.pop()
            self._expression()
            self._slots[name_key(name.text)] = slot = len(self._terms)
            self._terms.append(Store(slot))
            count += 1
            if not self._accept(self._separator):
                if self._next.text != ")":
                    raise self._unexpected()
                raise token.place.error("LET has no result", "write LET(name, value, ..., result)")
        place = self._next.place
        self._expression()
        if count == 0 or self._next.text == self._separator:
            raise place.error("LET needs a name", "write LET(name, value, ..., result)")
        self._slots = outer

    def _array(self) -> None:
        opening = self._unread.pop()
        values, separators = [self._array_entry()], set()
        while separator := self._accept(",", ";", "\\"):
            separators.add(separator.text)
            values.append(self._array_entry())
        if len(separators) > 1:
            raise opening.place.error(
                "an array has both rows and columns", "use one kind of separator, and decimal points"
            )
        if not self._accept("}"):
            raise opening.place.error("'{' is not closed after its numbers", "write it as {1, 2, 3}")
        self._terms.append(Numbers(tuple(values)))

    def _array_entry(self) -> float:
        sign = -1.0 if self._signs() else 1.0
        token = self._next
        if token.kind != "number" and token.text.lower() not in _TRUTH:
            raise token.place.error("an array holds only numbers", "write it as {1, 2, 3}")
        self._unread.pop()
        value = number_of(token) if token.kind == "number" else _TRUTH[token.text.lower()]
        return sign * value / (100 if self._accept("%") else 1)

    @contextmanager
    def _brackets(self, kind: str) -> Iterator[None]:
        opening = self._unread.pop()
        self._depth[kind] += 1
        if self._depth[kind] > MAX_NESTING:
            raise opening.place.error(
                f"{kind} are nested more than {MAX_NESTING} levels deep", "name the inner parts with LET"
            )
        yield
        if self._next.kind == "end":
            raise opening.place.error("'(' is never closed", "add its ')'")
        if not self._accept(")"):
            raise self._unexpected()
        self._depth[kind] -= 1

    def _unexpected(self) -> Exception:
        token = self._next
        if token.text in (",", ";", "\\"):
            remedy = "separate a function's arguments all by ',' or all by ';'"
            return token.place.error(f"{token.text!r} is out of place", remedy)
        if token.text == "}":
            return token.place.error("'}' closes nothing", "remove it")
        return token.place.error(f"an operator is missing before {token.text!r}", "add one, such as *")
