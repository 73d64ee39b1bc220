"""Compile a payoff, or a step of an Ito process, once for all the rows that share it.

A `row` maps names, in the form that `name_key` gives them, to their numbers. Text or None in place of a
number is an error only if the formula uses that name.
"""

import math
import re
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from mcx._core.formula import evaluate
from mcx._formula.derivative import derivative
from mcx._formula.functions import FUNCTIONS
from mcx._formula.grammar import Formula, parse
from mcx._formula.graph import Node, Op
from mcx._formula.lowering import Lowering, Unsettled
from mcx._formula.place import suggest
from mcx._formula.program import Input, Program, assemble
from mcx._formula.tokens import Token
from mcx._trades.headers import known_header
from mcx._trades.notes import TradeError

Row = Mapping[str, Input | str | None]

# 256 MB a thread, at 64 lanes of 8 bytes.
_MAX_SCRATCH_ROWS = 2**19
# About half a second for a block of paths, which cannot be interrupted.
_MAX_WORK = 20_000_000
_PRICE_NAME = re.compile(r"(s|st|s0)(_[0-9]+)?")
# The rows that a step's program finds in place of prices, in the order of `mcx_ito_row`.
_PRICE, _SHOCK, _TIME, _STEP, STEP_ROWS = range(5)


class Compiled(NamedTuple):
    program: Program
    constants: NDArray[np.float64]

    def evaluate(self, prices: NDArray[np.float64]) -> NDArray[np.float64]:
        """The value on each row of `prices`, which holds a path's prices by date and then by asset."""
        return evaluate(self.program.code, self.constants, self.program.scratch_rows, prices)


def compile_payoff(text: str, dates: int, assets: int, row: Row) -> Compiled:
    """`row` gives `t`, `df` and the spots (`s0`, `s0_1` ...) beside the row's own numbers."""
    return _compile(_Payoff(text, dates, assets), row)


def compile_step(drift: str, diffusion: str, scheme: str, row: Row) -> Compiled:
    """Compile the price after one step, from the price, the Brownian increment, the time and the step.

    `scheme` is `euler` or `milstein`; or `variance`, to compile the step's variance in its place.
    """
    return _compile(_Step(drift, diffusion, scheme), row)


class _Payoff(NamedTuple):
    text: str
    dates: int
    assets: int

    def formulas(self) -> tuple[Formula, ...]:
        return (parse(self.text, "payoff"),)

    def path_names(self) -> Mapping[str, object]:
        return _price_names(self.assets)

    def lower(self, lowering: Lowering) -> Node:
        graph = lowering.graph
        for key, (asset, whole_path) in _price_names(self.assets).items():
            path = graph.path(asset, self.assets, self.dates)
            lowering.names[key] = path if whole_path else graph.slice(path, self.dates - 1, 1)
            lowering.today[path] = graph.input(f"s0_{asset + 1}", 1)
        lowering.today[graph.input("t", self.dates)] = graph.numbers(0)
        lowering.today[graph.input("df", self.dates)] = graph.numbers(1)
        return lowering.single_value(self.formulas()[0])


class _Step(NamedTuple):
    drift: str
    diffusion: str
    scheme: str

    def formulas(self) -> tuple[Formula, ...]:
        return parse(self.drift, "drift"), parse(self.diffusion, "diffusion")

    def path_names(self) -> Mapping[str, object]:
        return {"s": _PRICE, "t": _TIME}

    def lower(self, lowering: Lowering) -> Node:
        graph = lowering.graph
        add, times = partial(graph.each, Op.ADD), partial(graph.each, Op.MULTIPLY)
        price, shock, step = graph.path(_PRICE), graph.path(_SHOCK), graph.path(_STEP)
        lowering.names.update(s=price, t=graph.path(_TIME))
        drift, diffusion = map(lowering.single_value, self.formulas())
        if self.scheme == "variance":
            return times(times(diffusion, diffusion), step)
        change = add(times(drift, step), times(diffusion, shock))
        if self.scheme == "milstein" and (slope := derivative(graph, diffusion, price)).number != 0:
            # Milstein adds b b' (dW^2 - dt) / 2. Where b has no slope, Euler's step stands.
            excess = graph.each(Op.SUBTRACT, times(shock, shock), step)
            correction = times(times(diffusion, slope), times(excess, 0.5))
            change = add(change, graph.each(Op.IFERROR, correction, 0))
        return add(price, change)


_Task = _Payoff | _Step


@lru_cache(maxsize=64)
def _price_names(assets: int) -> dict[str, tuple[int, bool]]:
    """For each name of a price: its asset, and whether it means the whole path."""
    suffixes = {f"_{asset + 1}": asset for asset in range(assets)} | ({"": 0} if assets == 1 else {})
    return {stem + suffix: (asset, stem == "s") for suffix, asset in suffixes.items() for stem in ("s", "st")}


def _compile(task: _Task, row: Row) -> Compiled:
    path_names = task.path_names()
    lengths = tuple(
        (key, _length(key, token, row, task))
        for formula in task.formulas()
        for key, token in formula.names.items()
        if key not in path_names
    )
    settled: tuple[float, ...] = ()
    while True:
        program, finished = _program(task, lengths, settled)
        compiled = Compiled(program, program.constants(cast(Mapping[str, Input], row)))
        if finished:
            return compiled
        settled += (float(compiled.evaluate(np.zeros((1, 0)))[0]),)


@lru_cache(maxsize=1024)
def _program(
    task: _Task, lengths: tuple[tuple[str, int], ...], settled: tuple[float, ...]
) -> tuple[Program, bool]:
    """Return the task's program and True, or else that of the next number to settle and False."""
    lowering = Lowering(settled)
    lowering.names.update((key, lowering.graph.input(key, length)) for key, length in lengths)
    try:
        program, finished = assemble(task.lower(lowering)), True
    except Unsettled as unsettled:
        program, finished = assemble(unsettled.node), False
    start = task.formulas()[0].start
    if program.work > _MAX_WORK:
        raise start.error(f"a path would take {program.work:,} operations", "use fewer fixings")
    if program.scratch_rows > _MAX_SCRATCH_ROWS:
        raise start.error("too many long arrays are held at once", "use fewer fixings, or fewer names in LET")
    return program, finished


def _length(key: str, token: Token, row: Row, task: _Task) -> int:
    value = row.get(key)
    if isinstance(value, float | int):
        if not math.isfinite(value):
            raise token.place.error(f"{token.text} is {value}", "put a finite number in its column")
        return 1
    if value is None or (isinstance(value, str) and not value):
        raise _missing(key, token, row, task)
    if isinstance(value, str):
        raise token.place.error(f"{token.text} is {value!r}, not a number,", "put a number in its column")
    return len(value)


def _missing(key: str, token: Token, row: Row, task: _Task) -> TradeError:
    if price := _PRICE_NAME.fullmatch(key):
        stem = price[1].upper()
        if isinstance(task, _Step):
            remedy = "write S for the price at time t, and S0 for the spot"
        elif task.assets == 1:
            remedy = f"there is one asset, so write {stem}, or give spot as a list"
        else:
            remedy = f"there are {task.assets} assets, so write {stem}_1 to {stem}_{task.assets}"
    elif key in row:
        return token.place.error(f"{token.text} is empty on this row, but is used", "fill it in")
    elif key.upper() in FUNCTIONS:
        remedy = f"write {key.upper()}({FUNCTIONS[key.upper()].usage})"
    else:
        filled = [name for name, value in row.items() if value is not None and not isinstance(value, str)]
        names = [
            name.upper() if _PRICE_NAME.fullmatch(name) or name == "df" else name
            for name in [*task.path_names(), *filled]
        ]
        meant = known_header(key)
        remedy = suggest(
            meant if meant in filled else key,
            names,
            otherwise="add a column of that name, with a number on this row",
        )
    return token.place.error(f"unknown name {token.text!r}", remedy)
