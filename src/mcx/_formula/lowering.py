"""From a parsed formula to the node that is its value."""

import math

from mcx._formula.call import Call
from mcx._formula.cases import Value, apply_to_cases, cases_of
from mcx._formula.grammar import Apply, Formula, Name, Numbers, Recall, Store
from mcx._formula.graph import Graph, Node
from mcx._trades.notes import TradeError

_MAX_COMBINATIONS = 5_000
_MAX_NODES = 100_000


class Unsettled(Exception):
    """The length of an array hangs on `node`, which has to be worked out from the row."""

    def __init__(self, node: Node) -> None:
        self.node = node


class Lowering:
    """`settled` holds the values of the nodes that earlier attempts found `Unsettled`, in that order."""

    def __init__(self, settled: tuple[float, ...]) -> None:
        self.graph = Graph()
        self.names: dict[str, Node] = {}
        self.today: dict[Node, Node] = {}
        self._unclaimed = list(reversed(settled))
        self._settled: dict[Node, float] = {}

    def single_value(self, formula: Formula) -> Node:
        value = self._evaluate(formula)
        if not isinstance(value, Node) or value.length > 1:
            length = max(case.value.length for case in cases_of(self.graph, value))
            raise formula.start.error(
                f"the result is an array of {length} values, not one number,",
                "use ST for the last price and expiry for the last time, or reduce it with SUM, MAX or INDEX",
            )
        if value.fault:
            raise TradeError(value.fault, formula.start.column)
        return value

    def _evaluate(self, formula: Formula) -> Value:
        stack: list[Value] = []
        stored: dict[int, Value] = {}
        for term in formula.terms:
            match term:
                case Numbers(values):
                    stack.append(self.graph.numbers(*values))
                case Name(key):
                    stack.append(self.names[key])
                case Store(slot):
                    stored[slot] = stack.pop()
                case Recall(slot):
                    stack.append(stored[slot])
                case Apply(arguments=count):
                    first = len(stack) - count
                    stack[first:] = [self._apply(term, stack[first:])]
        return stack.pop()

    def _apply(self, term: Apply, arguments: list[Value]) -> Value:
        def build(*nodes: Node) -> Value:
            if combinations > _MAX_COMBINATIONS or len(self.graph) > _MAX_NODES:
                raise term.place.error(
                    "too many arrays change their length from path to path",
                    "keep them whole and multiply by a test, as in SUM(S * (t > 0.5))",
                )
            return term.function.build(call, *nodes)

        call = Call(self.graph, term.place, self.today, self._settle)
        combinations = math.prod(len(value) for value in arguments if not isinstance(value, Node))
        return apply_to_cases(self.graph, build, arguments)

    def _settle(self, node: Node) -> float:
        if node.number is not None:
            return node.number
        if node not in self._settled:
            if not self._unclaimed:
                raise Unsettled(node)
            self._settled[node] = self._unclaimed.pop()
        return self._settled[node]
