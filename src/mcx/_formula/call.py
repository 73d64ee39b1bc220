"""What a function has to hand while it is turned into nodes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from mcx._formula.graph import Graph, Node, Op
from mcx._formula.place import Place


@dataclass(frozen=True)
class Call:
    graph: Graph
    place: Place
    # The value today of each array that runs along the path, for RETURNS.
    today: Mapping[Node, Node]
    # The value on this row of a node that is the same on all paths.
    settle: Callable[[Node], float]

    def each(self, op: Op, *operands: Node | float) -> Node:
        """Apply `op` element by element. As in Excel, a shorter array is filled out with errors."""
        length = max((operand.length for operand in operands if isinstance(operand, Node)), default=1)
        padded = (self._pad(item, length) if isinstance(item, Node) else item for item in operands)
        return self.graph.each(op, *padded)

    def error(self, problem: str, remedy: str) -> Node:
        """An error value. It stops the row unless IF or IFERROR can catch it."""
        return self.graph.error(self.place.describe(problem, remedy))

    def _pad(self, array: Node, length: int) -> Node:
        if array.length in (1, length):
            return array
        fault = self.place.describe(
            f"arrays of {array.length} and {length} values meet", "give them one length, with DROP if need be"
        )
        return self.graph.node(Op.PAD, (array,), length, fault=fault)
