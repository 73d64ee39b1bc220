"""Values whose length differs from path to path.

In Excel, `SUM(IF(ST > 100, S, 1))` adds up either the whole path or a single 1. The machine's arrays have
fixed lengths, so such a value is kept as one case for each length. A function is applied to every case,
and the cases join again as soon as their lengths agree.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mcx._formula.graph import Graph, Node, Op


class Case(NamedTuple):
    # 1 on the paths where the case holds, else 0. Exactly one of a value's cases holds on each path.
    holds: Node
    value: Node


Value = Node | tuple[Case, ...]


def cases_of(graph: Graph, value: Value) -> tuple[Case, ...]:
    return (Case(graph.numbers(1), value),) if isinstance(value, Node) else value


def join(graph: Graph, cases: Iterable[Case]) -> Value:
    by_length: dict[int, Case] = {}
    for holds, value in cases:
        if other := by_length.get(value.length):
            value = graph.each(Op.IF, holds, value, other.value)
            holds = graph.each(Op.ADD, holds, other.holds)
        by_length[value.length] = Case(holds, value)
    joined = tuple(by_length.values())
    return joined[0].value if len(joined) == 1 else joined


def apply_to_cases(graph: Graph, function: Callable[..., Value], arguments: Sequence[Value]) -> Value:
    if all(isinstance(argument, Node) for argument in arguments):
        return function(*arguments)
    results = []
    for combination in itertools.product(*(cases_of(graph, argument) for argument in arguments)):
        for holds, value in cases_of(graph, function(*(case.value for case in combination))):
            for case in combination:
                holds = _both(graph, holds, case.holds)
            results.append(Case(holds, value))
    return join(graph, results)


def _both(graph: Graph, first: Node, second: Node) -> Node:
    if first.number == 1 or second.number == 1:
        return second if first.number == 1 else first
    return graph.each(Op.MULTIPLY, first, second)
