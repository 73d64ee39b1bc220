"""The values that a formula computes, each with its length and the operation that makes it."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, IntEnum, auto


class Op(IntEnum):
    """The machine's instructions, in the order of `mcx_formula_op`."""

    # Element by element.
    ADD = 0
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    POWER = auto()
    LARGER = auto()
    SMALLER = auto()
    EQUAL = auto()
    UNEQUAL = auto()
    LESS = auto()
    AT_MOST = auto()
    ABS = auto()
    EXP = auto()
    LN = auto()
    SQRT = auto()
    IS_NUMBER = auto()
    IF = auto()
    IFERROR = auto()
    # Over the whole of their first operand.
    SUM = auto()
    PRODUCT = auto()
    MAX = auto()
    MIN = auto()
    INDEX = auto()
    MATCH_EXACT = auto()
    MATCH_SORTED = auto()
    RETURNS = auto()
    PAD = auto()


class Source(Enum):
    """Values that take no instruction, and what `Node.detail` holds for each."""

    NUMBERS = auto()  # the numbers
    INPUT = auto()  # the name under which the row supplies it
    PATH = auto()  # its first row among the prices, and the rows from one element to the next
    SLICE = auto()  # its first element in the operand


COMPARISONS = frozenset({Op.EQUAL, Op.UNEQUAL, Op.LESS, Op.AT_MOST})

_FOLDS: dict[Op, Callable[[float, float], float]] = {
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
}
# The operands whose errors always reach the result, where that is not all of them.
_STRICT_OPERANDS: dict[Op | Source, slice] = {
    Op.IF: slice(1),
    Op.IFERROR: slice(0),
    Op.IS_NUMBER: slice(0),
    Op.INDEX: slice(1, 2),
    Op.MATCH_EXACT: slice(1, 2),
    Op.MATCH_SORTED: slice(1, 2),
    Source.SLICE: slice(0),
}


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """An array of `length` numbers on each path. One of length 1 serves for every element of another."""

    op: Op | Source
    operands: tuple["Node", ...]
    length: int
    detail: tuple[float, ...] | str
    varies: bool  # from path to path
    fault: str | None  # why some element is an error on every path

    @property
    def is_elementwise(self) -> bool:
        return isinstance(self.op, Op) and self.op < Op.SUM

    @property
    def number(self) -> float | None:
        """The value, if it is one valid number that the text alone settles."""
        if self.op is Source.NUMBERS and self.length == 1 and self.detail[0] is not math.nan:
            return float(self.detail[0])
        return None


class Graph:
    """Makes nodes, and hands back the same node for the same computation, so that it is done once."""

    def __init__(self) -> None:
        self._nodes: dict[object, Node] = {}

    def __len__(self) -> int:
        return len(self._nodes)

    def numbers(self, *values: float) -> Node:
        return self.node(Source.NUMBERS, (), len(values), values)

    def error(self, fault: str | None = None) -> Node:
        """One of Excel's error values, which the machine holds as NaN."""
        return self.node(Source.NUMBERS, (), 1, (math.nan,), fault)

    def input(self, name: str, length: int) -> Node:
        return self.node(Source.INPUT, (), length, name)

    def path(self, row: int, stride: int = 0, length: int = 1) -> Node:
        return self.node(Source.PATH, (), length, (row, stride))

    def slice(self, array: Node, first: int, length: int) -> Node:
        return array if length == array.length else self.node(Source.SLICE, (array,), length, (first,))

    def each(self, op: Op, *operands: Node | float) -> Node:
        """Apply `op` element by element, to operands that have one length or are single values."""
        nodes = tuple(item if isinstance(item, Node) else self.numbers(item) for item in operands)
        if op in _FOLDS and math.isfinite(value := _fold(op, nodes[0].number, nodes[1].number)):
            return self.numbers(value)
        return self.node(op, nodes, max(node.length for node in nodes))

    def reduce(self, op: Op, array: Node) -> Node:
        return array if array.length == 1 else self.node(op, (array,), 1)

    def node(
        self,
        op: Op | Source,
        operands: tuple[Node, ...],
        length: int,
        detail: tuple[float, ...] | str = (),
        fault: str | None = None,
    ) -> Node:
        key = (op, operands, length, detail, fault)
        if key not in self._nodes:
            varies = op is Source.PATH or any(operand.varies for operand in operands)
            strict = operands[_STRICT_OPERANDS.get(op, slice(None))]
            fault = next((operand.fault for operand in strict if operand.fault), fault)
            self._nodes[key] = Node(op, operands, length, detail, varies, fault)
        return self._nodes[key]


def _fold(op: Op, left: float | None, right: float | None) -> float:
    if left is None or right is None or (op is Op.DIVIDE and right == 0):
        return math.nan
    return _FOLDS[op](left, right)


def walk(result: Node) -> Iterator[Node]:
    """Yield each node that `result` needs, once, after its operands. A loop, as chains run deep."""
    seen = {result}
    trail = [(result, iter(result.operands))]
    while trail:
        node, operands = trail[-1]
        operand = next((operand for operand in operands if operand not in seen), None)
        if operand is None:
            trail.pop()
            yield node
        else:
            seen.add(operand)
            trail.append((operand, iter(operand.operands)))
