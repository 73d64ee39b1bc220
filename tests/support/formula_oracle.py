"""Random formulas, each with its value worked out naively in NumPy, one path at a time.

The value is built beside the text, so it owes nothing to mcx's parser. Errors are NaN.
"""

import operator
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

DATES = 6
COLUMNS = {"strike": 100.0, "coupon": 0.08, "barrier": 85.0, "lag": 2.0}
TIMES = np.arange(1, DATES + 1) / 8
DISCOUNTS = np.exp(-0.05 * TIMES)
SPOT = 100.0
ROW = {**COLUMNS, "t": TIMES, "df": DISCOUNTS, "s0": SPOT, "s0_1": SPOT}
ERROR = np.array([np.nan])

COMPARISON, SUM, PRODUCT, POWER, SIGNED, ATOM = range(6)


class Expression(NamedTuple):
    text: str
    binding: int
    value: Callable[[dict], np.ndarray]


def sample_paths(count, seed):
    """Prices as (count, DATES), rounded so that they often tie with each other and with the columns."""
    steps = np.random.default_rng(seed).normal(0, 0.1, (count, DATES))
    return 5 * np.round(SPOT * np.exp(steps.cumsum(axis=1)) / 5)


def value_on(expression, path):
    names = {name: np.atleast_1d(value) for name, value in ROW.items()} | {"s": path, "st": path[-1:]}
    with np.errstate(all="ignore"):
        (value,) = expression.value(names)
    return value


def _clean(values):
    values = np.atleast_1d(np.asarray(values, dtype=float))
    return np.where(np.isfinite(values), values, np.nan)


def _padded(*arrays):
    length = max(map(len, arrays))
    return [a if len(a) == 1 else np.append(a, [np.nan] * (length - len(a))) for a in arrays]


def _strict(function):
    def apply(*arrays):
        arrays = _padded(*arrays)
        return _clean(function(*arrays) + sum(0 * a for a in arrays))

    return apply


def _same(a, b):
    return np.isclose(a, b, rtol=2.0**-48, atol=0)


def _power(base, exponent):
    odd_root = (base < 0) & (1 / exponent % 2 == 1)
    value = np.where(odd_root, -(np.abs(base) ** exponent), base**exponent)
    return np.where((base == 0) & (exponent == 0), np.nan, value)


def _if(test, if_true, if_false):
    if len(test) == 1:
        return ERROR if np.isnan(test[0]) else if_true if test[0] else if_false
    test, if_true, if_false = _padded(test, if_true, if_false)
    return np.where(test != 0, if_true, if_false) + 0 * test


def _iferror(value, fallback):
    if len(value) == 1:
        return fallback if np.isnan(value[0]) else value
    value, fallback = _padded(value, fallback)
    return np.where(np.isnan(value), fallback, value)


def _index(array, position):
    return array[int(position[0]) - 1 :][:1] if 1 <= position[0] < len(array) + 1 else ERROR


def _match(sought, array, order):
    hits = np.flatnonzero(_same(array, sought) | (order[0] * (sought - array) > 0))
    return _clean(hits[-1 if order[0] else 0] + 1) if len(hits) else ERROR


def _drop(array, count):
    if np.isnan(count[0]) or abs(count[0]) >= len(array):
        return ERROR
    whole = int(count[0])
    return array[whole:] if whole >= 0 else array[:whole]


def _aggregate(function):
    def apply(*arrays):
        values = np.concatenate(arrays)
        return ERROR if np.isnan(values).any() else _clean(function(values))

    return apply


OPERATORS = {
    "+": (SUM, np.add),
    "-": (SUM, np.subtract),
    "*": (PRODUCT, np.multiply),
    "/": (PRODUCT, np.divide),
}
COMPARISONS = {
    "=": _same,
    "<>": lambda a, b: ~_same(a, b),
    "<": lambda a, b: (a < b) & ~_same(a, b),
    ">": lambda a, b: (a > b) & ~_same(a, b),
    "<=": lambda a, b: (a < b) | _same(a, b),
    ">=": lambda a, b: (a > b) | _same(a, b),
}
ELEMENTWISE = {"ABS": np.abs, "LN": np.log, "SQRT": np.sqrt, "SIGN": np.sign, "NOT": np.logical_not}
AGGREGATES = {
    "MAX": np.max,
    "MIN": np.min,
    "SUM": np.sum,
    "PRODUCT": np.prod,
    "AVERAGE": np.mean,
    "SUMSQ": lambda x: x @ x,
    "GEOMEAN": lambda x: np.exp(np.log(x).mean()) if (x > 0).all() else np.nan,
    "STDEV": lambda x: x.std(ddof=1) if len(x) > 1 else np.nan,
    "AND": np.all,
    "OR": np.any,
}


def _bracketed(expression, binding):
    return expression.text if expression.binding >= binding else f"({expression.text})"


def _combine(text, binding, function, *parts):
    return Expression(text, binding, lambda names: function(*(part.value(names) for part in parts)))


def _number(text, value):
    return Expression(text, ATOM, lambda names: np.array([float(value)]))


def _name(text):
    return Expression(text, ATOM, lambda names: names[text.lower()])


def _call(name, function, *arguments):
    return _combine(f"{name}({', '.join(a.text for a in arguments)})", ATOM, function, *arguments)


def _infix(symbol, binding, function, left, right):
    text = f"{_bracketed(left, binding)}{symbol}{_bracketed(right, binding + 1)}"
    return _combine(text, binding, _strict(function), left, right)


class Generator:
    """With `classic`, only what a spreadsheet without LET, DROP or dynamic arrays can work out."""

    def __init__(self, seed, classic=False):
        self._random = random.Random(seed)
        self._classic = classic
        self._defined = []

    def formula(self):
        return self._expression(self._random.randint(2, 4), array=False)

    def _expression(self, depth, array):
        if depth <= 0:
            return self._leaf(array)
        makers = [self._arithmetic] * 4 + [self._comparison, self._power, self._signed, self._elementwise]
        makers += [self._exp, self._if, self._iferror]
        if not array:
            makers += [self._aggregate] * 6 + [self._count, self._index, self._match, self._match_sorted]
        if not self._classic:
            makers += [self._let, *([self._drop, self._drop, self._returns] if array else [])]
        return self._random.choice(makers)(depth - 1, array)

    def _leaf(self, array):
        pick = self._random.choice
        defined = [name for name, is_array in self._defined if is_array == array]
        if defined and pick([True, False]):
            return _name(pick(defined))
        if array:
            return _name(pick(["S", "S", "S", "s", "t", "DF"]))
        numbers = [("0", 0), ("1", 1), ("2", 2), ("0.5", 0.5), ("95", 95), ("1.1e2", 110), ("TRUE", 1)]
        return pick([_number(*pick(numbers)), _name(pick(["ST", "S0", *COLUMNS])), _name("ST")])

    def _pair(self, depth, array):
        shapes = (
            self._random.choice([(True, True), (True, False), (False, True)]) if array else (False, False)
        )
        return [self._expression(depth - self._random.randint(0, 1), shape) for shape in shapes]

    def _arithmetic(self, depth, array):
        symbol = self._random.choice(list(OPERATORS))
        return _infix(symbol, *OPERATORS[symbol], *self._pair(depth, array))

    def _comparison(self, depth, array):
        symbol = self._random.choice(list(COMPARISONS))
        return _infix(symbol, COMPARISON, COMPARISONS[symbol], *self._pair(depth, array))

    def _power(self, depth, array):
        exponent = self._random.choice([2, 3, 0.5, 1.5, -1, 5])
        exponent = self._random.choice([_number(str(exponent), exponent), _name("lag"), _name("coupon")])
        return _infix("^", POWER, _power, self._expression(depth, array), exponent)

    def _signed(self, depth, array):
        inner = self._expression(depth, array)
        if self._random.random() < 0.7:
            return _combine(f"-{_bracketed(inner, SIGNED)}", SIGNED, operator.neg, inner)
        return _combine(f"{_bracketed(inner, ATOM)}%", SIGNED, lambda x: x / 100, inner)

    def _elementwise(self, depth, array):
        name = self._random.choice(list(ELEMENTWISE))
        return _call(name, _strict(ELEMENTWISE[name]), self._expression(depth, array))

    def _exp(self, depth, array):
        small = _infix("/", PRODUCT, np.divide, self._expression(depth, array), _name("strike"))
        return _call("EXP", _strict(np.exp), small)

    def _if(self, depth, array):
        test = self._comparison(depth, array and (self._classic or self._random.random() < 0.6))
        return _call("IF", _if, test, *self._pair(depth, array))

    def _iferror(self, depth, array):
        first, second = self._pair(depth, array)
        return _call("IFERROR", _iferror, self._expression(depth, array) if self._classic else first, second)

    def _arguments(self, depth):
        count = self._random.choice([1, 1, 2, 3])
        return [self._expression(depth, self._random.random() < 0.7) for _ in range(count)]

    def _aggregate(self, depth, array):
        name = self._random.choice(list(AGGREGATES))
        arguments = self._arguments(depth)
        if self._classic and name in ("MAX", "MIN"):
            # LibreOffice loses the errors in one array when another follows it.
            arguments[1:] = [self._expression(depth, False) for _ in arguments[1:]]
        if self._classic and name == "GEOMEAN":
            # With a 0 among the values Excel gives an error and LibreOffice gives 0.
            arguments = [_infix("+", SUM, np.add, value, _number("0.013", 0.013)) for value in arguments]
        return _call(name, _aggregate(AGGREGATES[name]), *arguments)

    def _count(self, depth, array):
        return _call(
            "COUNT", lambda *x: _clean(np.isfinite(np.concatenate(x)).sum()), *self._arguments(depth)
        )

    def _index(self, depth, array):
        position = self._random.choice(
            [_number("1", 1), _number("4", 4), _name("lag"), self._match(0, False)]
        )
        return _call("INDEX", _index, self._expression(depth, True), position)

    def _match(self, depth, array):
        return _call("MATCH", _match, _number("TRUE", 1), self._comparison(depth, True), _number("0", 0))

    def _match_sorted(self, depth, array):
        name, order = self._random.choice([("t", 1), ("DF", -1)])
        sought = _infix("/", PRODUCT, np.divide, self._expression(depth, False), _number("128", 128))
        return _call("MATCH", _match, sought, _name(name), _number(str(order), order))

    def _drop(self, depth, array):
        count = self._random.choice([_number("1", 1), _number("-1", -1), _name("lag"), self._match(0, False)])
        return _call("DROP", _drop, self._expression(depth, True), count)

    def _returns(self, depth, array):
        return _call("RETURNS", lambda s: s / np.append(SPOT, s[:-1]) - 1, _name("S"))

    def _let(self, depth, array):
        is_array = self._random.random() < 0.5
        name = ("xs" if is_array else "x") + self._random.choice("ab")
        value = self._expression(depth, is_array)
        self._defined.append((name, is_array))
        body = self._expression(depth, array)
        self._defined.pop()
        return Expression(
            f"LET({name}, {value.text}, {body.text})",
            ATOM,
            lambda names: body.value(names | {name: value.value(names)}),
        )
