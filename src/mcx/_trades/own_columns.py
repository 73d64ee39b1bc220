"""The cells that a row's formulas may name, beside the columns that mcx knows."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from mcx._trades.cells import CellError, Conventions, as_text, shown, tidied
from mcx._trades.headers import Header
from mcx._trades.numbers import UNIT_EXPONENTS, parse_number
from mcx._trades.table import Uncalculated

FORMULA_FIELDS = ("payoff", "drift", "diffusion")

_NAME = re.compile(r"(?<![\w.])[^\W\d][\w.]*")


@lru_cache(maxsize=1024)
def names_in_formula(formula: str) -> frozenset[str]:
    return frozenset(_NAME.findall(formula.lower()))


@lru_cache(maxsize=1024)
def names_for(header: Header) -> tuple[str, ...]:
    """How a formula may spell a header: "Coupon Rate (%)" is coupon_rate."""
    names = ("_".join(header.words), re.sub(r"\W+", "_", header.text.lower()).strip("_"))
    return tuple(name for name in dict.fromkeys(names) if name)


def own_value(cell: object, header: Header, conventions: Conventions) -> float | str | None:
    """A number if the cell is one, else the text that a message should show; None if it is empty."""
    cell = tidied(cell)
    if cell is None:
        return None
    if isinstance(cell, bool) or (isinstance(cell, str) and cell.lower() in ("true", "false")):
        return float(as_text(cell).lower() == "true")
    try:
        return float(
            parse_number(
                cell, conventions._replace(unit=header.unit if header.unit in UNIT_EXPONENTS else None)
            )
        )
    except CellError:
        return shown(cell) if isinstance(cell, Uncalculated) else as_text(cell)


def names_by_row(formulas: Sequence[Sequence[str | None]]) -> Mapping[int, frozenset[str]]:
    """For each row that has a formula, the names in it."""
    names: dict[int, frozenset[str]] = {}
    for column in formulas:
        for row, formula in enumerate(column):
            if formula is not None:
                names[row] = names.get(row, frozenset()) | names_in_formula(formula)
    return names
