"""Lay a graph out as instructions, and give each value its place in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcx._formula.graph import COMPARISONS, Node, Op, Source, walk

Input = float | Sequence[float] | NDArray[np.float64]

_OPERANDS = 3


class _Space(IntEnum):
    """In the order of `mcx_formula_space`."""

    CONSTANTS = 0
    PRICES = 1
    SCRATCH = 2


class _Operand(NamedTuple):
    space: _Space
    first: int
    stride: int


@dataclass(frozen=True, eq=False)
class Program:
    """A compiled formula. It holds none of a row's numbers, so rows and their Greeks share it."""

    # A row of the fields of `mcx_formula_instruction` for each instruction. The last gives the result.
    code: NDArray[np.int32]
    # The rows of lanes that the machine needs to work in, and those that it writes or reduces for a block.
    scratch_rows: int
    work: int
    # Whether a small move of the path may move the result by a step.
    jumps: bool
    # Whether the result depends on the path at all.
    varies: bool
    # A part that is an error whenever it is reached: the likely cause of a result that is not a number.
    fault: str | None
    literals: NDArray[np.float64]
    inputs: tuple[tuple[str, slice], ...]

    @cached_property
    def packed(self) -> NDArray[np.int32]:
        """As `unpack_formula` reads it."""
        return np.concatenate([(len(self.code), len(self.literals)), self.code.ravel()]).astype(np.int32)

    def constants(self, row: Mapping[str, Input]) -> NDArray[np.float64]:
        """The machine's table of constants, with this row's numbers in it."""
        table = self.literals.copy()
        for name, place in self.inputs:
            table[place] = row[name]
        return table


def assemble(result: Node) -> Program:
    if isinstance(result.op, Source):
        result = Node(Op.SUM, (result,), 1, (), result.varies, result.fault)
    nodes = list(walk(result))
    layout = _Layout(nodes)
    code = [layout.instruction(node) for node in nodes if layout.place(node)]
    return Program(
        code=np.array(code, dtype=np.int32),
        scratch_rows=layout.scratch_rows,
        work=sum(_work(node) for node in nodes if isinstance(node.op, Op)),
        jumps=any(_jumps(node) for node in nodes),
        varies=result.varies,
        fault=next((node.fault for node in nodes if node.fault), None),
        literals=np.array(layout.literals, dtype=np.float64),
        inputs=tuple(layout.inputs),
    )


def _work(node: Node) -> int:
    searched = node.operands[0].length
    return node.length * searched if node.op is Op.MATCH_EXACT else max(node.length, searched)


def _jumps(node: Node) -> bool:
    if node.op is Op.INDEX:
        return node.operands[1].varies
    if node.op in (Op.IF, Op.IFERROR):
        return node.operands[0].varies
    return node.varies and node.op in {*COMPARISONS, Op.IS_NUMBER, Op.MATCH_EXACT, Op.MATCH_SORTED}


def _owner(node: Node) -> Node:
    """The node in whose memory this one lives."""
    while node.op is Source.SLICE:
        node = node.operands[0]
    return node


class _Layout:
    """Hands out registers, and takes each back after its last use, so that the work stays in the cache.

    There are two sizes: one row, and as many rows as the longest array that is computed.
    """

    def __init__(self, nodes: list[Node]) -> None:
        self.literals: list[float] = []
        self.inputs: list[tuple[str, slice]] = []
        self.scratch_rows = 0
        self._longest = max(node.length for node in nodes if isinstance(node.op, Op))
        self._free: dict[int, list[int]] = {1: [], self._longest: []}
        self._places: dict[Node, _Operand] = {}
        self._last_reader = {
            _owner(operand): node for node in nodes if isinstance(node.op, Op) for operand in node.operands
        }

    def place(self, node: Node) -> bool:
        """Find `node` its memory, and say whether an instruction has to fill it."""
        if isinstance(node.op, Source):
            self._places[node] = self._given(node)
            return False
        size = self._register_size(node)
        if not self._free[size]:
            self._free[size].append(self.scratch_rows)
            self.scratch_rows += size
        self._places[node] = _Operand(_Space.SCRATCH, self._free[size].pop(), 1)
        # Operands are released only now, so a result never overlaps them.
        for owner in dict.fromkeys(map(_owner, node.operands)):
            if isinstance(owner.op, Op) and self._last_reader[owner] is node:
                self._free[self._register_size(owner)].append(self._places[owner].first)
        return True

    def instruction(self, node: Node) -> list[int]:
        assert isinstance(node.op, Op)
        fields = [int(node.op), node.length, node.operands[0].length, self._places[node].first]
        for operand in node.operands:
            space, first, stride = self._places[operand]
            fields += [space, first, stride if operand.length > 1 else 0]
        return fields + [_Space.SCRATCH, 0, 0] * (_OPERANDS - len(node.operands))

    def _register_size(self, node: Node) -> int:
        return 1 if node.length == 1 else self._longest

    def _given(self, node: Node) -> _Operand:
        first = len(self.literals)
        if isinstance(node.detail, str):
            self.inputs.append((node.detail, slice(first, first + node.length)))
            self.literals += [0.0] * node.length
        elif node.op is Source.NUMBERS:
            self.literals += node.detail
        elif node.op is Source.PATH:
            return _Operand(_Space.PRICES, int(node.detail[0]), int(node.detail[1]))
        else:
            whole = self._places[node.operands[0]]
            return whole._replace(first=whole.first + int(node.detail[0]) * whole.stride)
        return _Operand(_Space.CONSTANTS, first, 1)
