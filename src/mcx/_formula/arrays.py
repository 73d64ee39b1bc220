"""The functions that pick from an array or run along it: INDEX, MATCH, DROP, TAKE and RETURNS."""

import math
from collections.abc import Callable

from mcx._formula.call import Call
from mcx._formula.cases import Case, Value, join
from mcx._formula.graph import Node, Op, walk

# A position is cut to a whole number, but 0.3 / 0.1 is 3. The machine allows the same margin.
_MARGIN = 1e-9


def index(call: Call, array: Node, position: Node, column: Node | None = None) -> Node:
    if column is not None and column.number not in (0, 1):
        raise call.place.error("an array has only one column", "write INDEX(array, position)")
    if position.number is None:
        return call.graph.node(Op.INDEX, (array, position), position.length)
    whole = _whole(position.number)
    if whole == 0:
        return array
    if not 1 <= whole <= array.length:
        problem = f"INDEX asks for value {position.number:g} of {array.length}"
        return call.error(problem, f"use a position from 1 to {array.length}, or change fixings")
    return call.graph.slice(array, whole - 1, 1)


def match(call: Call, sought: Node, array: Node, match_type: Node | None = None) -> Node:
    if match_type is not None and (match_type.varies or match_type.length > 1):
        raise call.place.error("MATCH's type is not one fixed number", "write 0, 1 or -1")
    order = 1 if match_type is None else call.settle(match_type)
    if math.isnan(order):
        return call.error("MATCH's type is an error", "write 0, 1 or -1")
    if order < 0:
        array, sought = call.each(Op.SUBTRACT, 0, array), call.each(Op.SUBTRACT, 0, sought)
    return call.graph.node(Op.MATCH_SORTED if order else Op.MATCH_EXACT, (array, sought), sought.length)


def drop(call: Call, array: Node, count: Node) -> Value:
    return _cut(call, array, count, lambda whole: (max(whole, 0), array.length - abs(whole)))


def take(call: Call, array: Node, count: Node) -> Value:
    return _cut(call, array, count, lambda whole: (array.length + whole if whole < 0 else 0, abs(whole)))


def returns(call: Call, array: Node) -> Node:
    return call.graph.node(Op.RETURNS, (array, _value_today(call, array)), array.length)


def _whole(number: float) -> int:
    return math.trunc(number + math.copysign(_MARGIN, number))


def _cut(call: Call, array: Node, count: Node, extent: Callable[[int], tuple[int, int]]) -> Value:
    """Cut `array` to the first element and the length that `extent` gives for `count`."""
    graph, most = call.graph, array.length

    def part(whole: int) -> Node:
        first, length = extent(max(-most, min(whole, most)))
        if length == 0:
            problem = f"nothing is left of an array of {most} value{'' if most == 1 else 's'}"
            return call.error(problem, "change the count, or fixings")
        return graph.slice(array, first, length)

    if count.length > 1:
        raise call.place.error("the count is an array", "give one number")
    if not count.varies:
        number = call.settle(count)
        return graph.error(count.fault) if math.isnan(number) else part(_whole(number))

    # The count differs from path to path, so each count that it could be is a case.
    size = graph.each(Op.ADD, graph.each(Op.ABS, count), _MARGIN)
    whole_size = graph.node(Op.MATCH_SORTED, (graph.numbers(*range(1, most + 1)), size), 1)
    signed = graph.each(Op.IF, graph.each(Op.LESS, count, 0), -1, 1)
    whole_count = graph.each(Op.MULTIPLY, graph.each(Op.IFERROR, whole_size, 0), signed)
    cases = [Case(graph.each(Op.EQUAL, graph.each(Op.IS_NUMBER, count), 0), graph.error())]
    for whole in range(-most, most + 1):
        holds = graph.each(Op.IFERROR, graph.each(Op.EQUAL, whole_count, whole), 0)
        cases.append(Case(holds, part(whole)))
    return join(graph, cases)


def _value_today(call: Call, array: Node) -> Node:
    """What `array`, a price or a sum of prices and the like, comes to at the spot."""
    today: dict[Node, Node] = {}
    for node in walk(array):
        if node in call.today:
            today[node] = call.today[node]
        elif node.is_elementwise and any(operand in today for operand in node.operands):
            operands = [today.get(operand, operand) for operand in node.operands]
            if all(operand.length == 1 for operand in operands):
                today[node] = call.graph.node(node.op, tuple(operands), 1)
    if array not in today:
        raise call.place.error(
            "RETURNS needs prices on every fixing date", "write RETURNS(S), and cut or scale what it gives"
        )
    return today[array]
