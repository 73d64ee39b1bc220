"""Telling a row of headers from any other row."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from mcx._sheets.sheet import Cell, Row
from mcx._trades.columns import COLUMNS
from mcx._trades.headers import is_named, known_header, result_header

# The name in the table of columns for which a header may stand.
Namer = Callable[[str], str | None]

# A number, a date, a tenor or a list of them, with a currency or a unit: never a sentence.
_FIGURE = re.compile(
    r"[\W_]*+(?:[A-Za-z]{3,9}\W++(?=\d\d?\W+\d)|[A-Z]{3}\W*+)?\d[\d\W]*+(?:[^\W\d]++[\d\W]*+)?"
)
_WIDEST_SPACER = 2

_CONTRACT = frozenset(("product", "type", "strike", "expiry", "payoff", "barrier", "barrier_type"))
# A volatility surface has strikes and expiries too, but none of these.
_IDENTITY = frozenset(("product", "type", "payoff", "quantity", "side", "spot"))
_FIGURES = frozenset(("spot", "strike", "expiry", "rate", "vol", "payoff", "barrier", "quantity"))


@dataclass(frozen=True)
class HeaderRow:
    number: int
    # The table's columns.
    span: range
    # By column, for the headers that mcx knows.
    names: Mapping[int, str]
    # Columns further along the row that look like inputs, but belong to another table.
    strangers: tuple[int, ...]

    @property
    def meanings(self) -> frozenset[str]:
        return frozenset(self.names.values())

    @property
    def describes_trades(self) -> bool:
        """Whether these are the headers of trades beyond doubt, and not of market data, say."""
        meanings = self.meanings
        has_contract = len(meanings & _CONTRACT) >= 2 or bool(meanings & {"payoff", "product"})
        return has_contract and bool(meanings & _IDENTITY) and self.has_figures

    @property
    def has_figures(self) -> bool:
        return bool(self.meanings & _FIGURES)


def namer(columns: Mapping[str, str]) -> Namer:
    """`columns` maps the user's own headers to names."""

    @lru_cache(maxsize=4096)
    def name_of(header: str) -> str | None:
        name = known_header(next((name for own, name in columns.items() if is_named(header, own)), header))
        return name if name in COLUMNS else None

    return name_of


def is_figure(cell: Cell | None) -> bool:
    """Whether a cell holds a value of the kind that a numeric column would, or the failure to find one."""
    return _FIGURE.fullmatch(cell) is not None if isinstance(cell, str) else cell is not None


def header_row(number: int, row: Row, name_of: Namer) -> HeaderRow | None:
    names = {
        column: name
        for column, cell in row.items()
        if isinstance(cell, str) and not is_figure(cell) and (name := name_of(cell))
    }
    if not names:
        return None
    runs = list(_runs(row))
    main = max(runs, key=lambda run: len({names[column] for column in run if column in names}))
    if _are_labels(main, row, names):
        return None
    start, stop = main.start, main.stop
    for run in (run for run in runs if run.start > main.start):
        if not _belongs(run, range(start, stop), row, names):
            break
        stop = run.stop
    for run in (run for run in reversed(runs) if run.start < main.start):
        if not _belongs(run, range(start, stop), row, names):
            break
        start = run.start
    span = range(start, stop)
    inside = {column: names[column] for column in sorted(names) if column in span}
    return HeaderRow(number, span, inside, tuple(sorted(names.keys() - inside.keys())))


def result_headers(row: Row) -> dict[int, str]:
    return {column: header for column, cell in row.items() if (header := result_header(cell))}


def _runs(row: Row) -> Iterator[range]:
    """The stretches of filled cells."""
    for start in sorted(column for column in row if column - 1 not in row):
        stop = start
        while stop in row:
            stop += 1
        yield range(start, stop)


def _are_labels(run: range, row: Row, names: Mapping[int, str]) -> bool:
    """Whether the known words are labels with their values beside them, as in: Rate | 4% | Vol | 20%."""
    known = [column for column in run if column in names]
    return 2 * sum(is_figure(row.get(column + 1)) for column in known) > len(known)


def _belongs(run: range, span: range, row: Row, names: Mapping[int, str]) -> bool:
    """Whether headers beyond a blank column carry the table on, or start something else."""
    meanings = {names[column] for column in run if column in names}
    if not meanings:
        return max(run.start - span.stop, span.start - run.stop) <= _WIDEST_SPACER
    return not _are_labels(run, row, names) and not meanings & {names.get(column) for column in span}
