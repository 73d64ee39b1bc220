"""The table of functions and operators, and what each means in the machine's instructions."""

from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

from mcx._formula import arrays
from mcx._formula.call import Call
from mcx._formula.cases import Case, Value, join
from mcx._formula.graph import COMPARISONS, Node, Op, Source

_MAX_ARGUMENTS = 255
_PAIRWISE = {Op.SUM: Op.ADD, Op.PRODUCT: Op.MULTIPLY, Op.MAX: Op.LARGER, Op.MIN: Op.SMALLER}


class Function(NamedTuple):
    build: Callable[..., Value]  # of a Call, then a Node for each argument
    usage: str = ""
    fewest: int = 1
    most: int = 1
    blank_is_zero: bool = False


def _each(op: Op, call: Call, *operands: Node) -> Node:
    return call.each(op, *operands)


def _swapped(op: Op, call: Call, left: Node, right: Node) -> Node:
    return call.each(op, right, left)


def _divide(call: Call, numerator: Node, denominator: Node) -> Node:
    if denominator.number == 0:
        denominator = call.error("division by zero", "change the divisor")
    return call.each(Op.DIVIDE, numerator, denominator)


def _power(call: Call, base: Node, exponent: Node) -> Node:
    if exponent.number == 0.5:
        return call.each(Op.SQRT, base)
    if exponent.number in (1, 2, 3, 4):
        return reduce(partial(call.each, Op.MULTIPLY), [base] * int(exponent.number))
    return call.each(Op.POWER, base, exponent)


def _sign(call: Call, value: Node) -> Node:
    return call.each(Op.SUBTRACT, call.each(Op.LESS, 0, value), call.each(Op.LESS, value, 0))


def _aggregate(op: Op, call: Call, *values: Node) -> Node:
    return reduce(partial(call.each, _PAIRWISE[op]), (call.graph.reduce(op, value) for value in values))


def _size(values: tuple[Node, ...]) -> int:
    return sum(value.length for value in values)


def _average(call: Call, *values: Node) -> Node:
    return call.each(Op.DIVIDE, _aggregate(Op.SUM, call, *values), _size(values))


def _geomean(call: Call, *values: Node) -> Node:
    return call.each(Op.EXP, _average(call, *(call.each(Op.LN, value) for value in values)))


def _sumsq(call: Call, *values: Node) -> Node:
    return _aggregate(Op.SUM, call, *(call.each(Op.MULTIPLY, value, value) for value in values))


def _sumproduct(call: Call, *values: Node) -> Node:
    if len({value.length for value in values}) > 1:
        return call.error("SUMPRODUCT's arrays differ in length", "give them one length, or use SUM(a * b)")
    return call.graph.reduce(Op.SUM, reduce(partial(call.each, Op.MULTIPLY), values))


def _stdev(lost_degrees: int, call: Call, *values: Node) -> Node:
    if _size(values) == lost_degrees:
        return call.error("STDEV has only one value", "give it two or more, or raise fixings")
    mean = _average(call, *values)
    squares = _sumsq(call, *(call.each(Op.SUBTRACT, value, mean) for value in values))
    return call.each(Op.SQRT, call.each(Op.DIVIDE, squares, _size(values) - lost_degrees))


def _count(call: Call, *values: Node) -> Node:
    """COUNT passes over errors. Prices and columns hold none, so they are counted here and now."""
    counts = (
        call.graph.numbers(value.length) if _is_given(value) else call.each(Op.IS_NUMBER, value)
        for value in values
    )
    return _aggregate(Op.SUM, call, *counts)


def _is_given(value: Node) -> bool:
    while value.op is Source.SLICE:
        value = value.operands[0]
    return value.op in (Source.PATH, Source.INPUT) or value.number is not None


def _truth(call: Call, value: Node) -> Node:
    return value if value.op in COMPARISONS else call.each(Op.UNEQUAL, value, 0)


def _logical(op: Op, call: Call, *values: Node) -> Node:
    return _aggregate(op, call, *(_truth(call, value) for value in values))


def _if(call: Call, test: Node, if_true: Node, if_false: Node | None = None) -> Value:
    if_false = if_false or call.graph.numbers(0)
    if test.length > 1 or if_true.length == if_false.length == 1:
        return call.each(Op.IF, test, if_true, if_false)
    # A single test picks a whole branch, however long, and a test that fails is a single error.
    verdict = call.each(Op.IFERROR, _truth(call, test), -1)
    branches = {1: if_true, 0: if_false, -1: call.graph.error()}
    return join(call.graph, (Case(call.each(Op.EQUAL, verdict, key), branches[key]) for key in branches))


def _iferror(call: Call, value: Node, fallback: Node) -> Value:
    if value.length == 1 < fallback.length:
        return _if(call, call.each(Op.IS_NUMBER, value), value, fallback)
    return call.each(Op.IFERROR, value, fallback)


def _of_one(build: Callable[..., Value]) -> Function:
    return Function(build, "value")


def _of_many(build: Callable[..., Value], blank_is_zero: bool = False) -> Function:
    return Function(build, f"value1, ..., value{_MAX_ARGUMENTS}", 1, _MAX_ARGUMENTS, blank_is_zero)


OPERATORS = {
    "+": Function(partial(_each, Op.ADD)),
    "-": Function(partial(_each, Op.SUBTRACT)),
    "*": Function(partial(_each, Op.MULTIPLY)),
    "/": Function(_divide),
    "^": Function(_power),
    "=": Function(partial(_each, Op.EQUAL)),
    "<>": Function(partial(_each, Op.UNEQUAL)),
    "<": Function(partial(_each, Op.LESS)),
    "<=": Function(partial(_each, Op.AT_MOST)),
    ">": Function(partial(_swapped, Op.LESS)),
    ">=": Function(partial(_swapped, Op.AT_MOST)),
    "%": Function(lambda call, value: call.each(Op.DIVIDE, value, 100)),
    "negate": Function(lambda call, value: call.each(Op.SUBTRACT, 0, value)),
}

FUNCTIONS = {
    "ABS": _of_one(partial(_each, Op.ABS)),
    "EXP": _of_one(partial(_each, Op.EXP)),
    "LN": _of_one(partial(_each, Op.LN)),
    "SQRT": _of_one(partial(_each, Op.SQRT)),
    "SIGN": _of_one(_sign),
    "POWER": Function(_power, "base, exponent", 2, 2),
    "MAX": _of_many(partial(_aggregate, Op.MAX), blank_is_zero=True),
    "MIN": _of_many(partial(_aggregate, Op.MIN), blank_is_zero=True),
    "SUM": _of_many(partial(_aggregate, Op.SUM), blank_is_zero=True),
    "PRODUCT": _of_many(partial(_aggregate, Op.PRODUCT)),
    "AVERAGE": _of_many(_average),
    "GEOMEAN": _of_many(_geomean),
    "COUNT": _of_many(_count),
    "STDEV": _of_many(partial(_stdev, 1)),
    "STDEV.S": _of_many(partial(_stdev, 1)),
    "STDEV.P": _of_many(partial(_stdev, 0)),
    "SUMSQ": _of_many(_sumsq),
    "SUMPRODUCT": _of_many(_sumproduct),
    "TRUE": Function(lambda call: call.graph.numbers(1), "", 0, 0),
    "FALSE": Function(lambda call: call.graph.numbers(0), "", 0, 0),
    "AND": _of_many(partial(_logical, Op.MIN)),
    "OR": _of_many(partial(_logical, Op.MAX)),
    "NOT": _of_one(lambda call, value: call.each(Op.EQUAL, value, 0)),
    "IF": Function(_if, "test, if_true, if_false", 2, 3, blank_is_zero=True),
    "IFERROR": Function(_iferror, "value, if_error", 2, 2, blank_is_zero=True),
    "INDEX": Function(arrays.index, "array, position", 2, 3),
    "MATCH": Function(arrays.match, "value, array, 0", 2, 3, blank_is_zero=True),
    "DROP": Function(arrays.drop, "array, count", 2, 2),
    "TAKE": Function(arrays.take, "array, count", 2, 2),
    "RETURNS": Function(arrays.returns, "S"),
}
