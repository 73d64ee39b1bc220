"""Cells that hold several things: lists, matrices, term structures, schedules and cash flows."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from mcx._trades.cells import CellError, Conventions, refuse_broken, shown, tidied
from mcx._trades.numbers import looks_like_number, parse_count, parse_number
from mcx._trades.table import Percent
from mcx._trades.times import is_tenor, parse_time
from mcx._trades.trade import Curve, Quote

# A comma separates only before a space, and not before a year as in "Jul 16, 2026".
_SEPARATOR = re.compile(r"[;|\n]|(?<=[\])]),|,\s(?!\d{4}\s*(?:[;:|]|$))|(?<=\d{3}),\s")
_BRACKETS = dict.fromkeys(map(ord, "[]{}\"'"))


def is_list(cell: object) -> bool:
    if isinstance(cell, str):
        return cell[0] in "[{" or _SEPARATOR.search(cell) is not None
    return type(cell) not in (int, float) and isinstance(cell, Iterable) and not isinstance(cell, bytes)


def items_of(cell: Any) -> list[object]:
    """The items of a list, or a lone value as a list of one."""
    if not is_list(cell):
        return [cell]
    if isinstance(cell, str):
        if cell[0] == "(" and cell[-1] == ")" and ", " in cell:
            cell = cell.replace("(", "[").replace(")", "]")
        parts = [part for part in _SEPARATOR.split(cell.rstrip("; |")) if part != " "]
        cell = [part.translate(_BRACKETS) if cell[0] in "[{" else part for part in parts]
    elif hasattr(cell, "columns"):
        # A frame would otherwise yield its labels.
        cell = np.asarray(cell)
    items = [tidied(item) for item in cell]
    if not items or any(item is None for item in items):
        raise CellError("an item of the list is empty; fill it or take it out")
    for item in items:
        refuse_broken(item)
    return items


def parse_numbers(cell: object, conventions: Conventions) -> tuple[float, ...]:
    return _of_one_unit([parse_number(item, conventions) for item in items_of(cell)])


def parse_per_asset(cell: object, conventions: Conventions) -> float | tuple[float, ...]:
    if not is_list(cell):
        return float(parse_number(cell, conventions))
    numbers = parse_numbers(cell, conventions)
    return numbers if len(numbers) > 1 else numbers[0]


def parse_matrix(cell: object, conventions: Conventions) -> tuple[float, ...]:
    """The numbers row by row, however the rows were nested."""
    return tuple(float(parse_number(item, conventions)) for row in items_of(cell) for item in items_of(row))


def parse_quote(cell: object, conventions: Conventions) -> Quote:
    if type(cell) is float or not _has_pairs(cell):
        return parse_per_asset(cell, conventions)
    times, values = zip(*_timed_numbers(cell, conventions), strict=True)
    _refuse_repeats(times)
    if times[0] <= 0:
        raise CellError("every time in a term structure must be after the valuation date")
    return Curve(times, _of_one_unit(values))


def parse_curve(cell: object, conventions: Conventions) -> Quote:
    quote = parse_quote(cell, conventions)
    if type(quote) is tuple:
        raise CellError("give one number, or a term structure such as 0.5:0.04;1:0.045")
    return quote


def parse_cash_flows(cell: object, conventions: Conventions) -> tuple[tuple[float, float], ...] | None:
    if not _has_pairs(cell):
        if not is_list(cell) and _is_number(cell) and parse_number(cell, conventions) == 0:
            return None
        raise CellError("give time:amount pairs, such as 0.5:1.2;1:1.2; a yield belongs in dividend_yield")
    flows = _timed_numbers(cell, conventions)
    if any(amount < 0 or isinstance(amount, Percent) for _, amount in flows):
        raise CellError("every amount must be cash, and 0 or more")
    return tuple(flows)


def parse_dates_or_count(cell: object, conventions: Conventions) -> int | tuple[float, ...]:
    if not is_list(cell):
        if is_tenor(cell):
            raise CellError(
                f"that could be one date or a frequency; give a count, or write {cell}; for one date"
            )
        if _is_number(cell) and (count := _count_in(cell, conventions)) is not None:
            return count
    times = tuple(sorted(parse_time(item, conventions) for item in items_of(cell)))
    _refuse_repeats(times)
    return times


def _count_in(cell: object, conventions: Conventions) -> int | None:
    number = parse_number(cell, conventions)
    if number < 0:
        raise CellError("a count must be 0 or more")
    return parse_count(cell, conventions) if number.is_integer() else None


def _is_number(cell: object) -> bool:
    return looks_like_number(cell) if isinstance(cell, str) else isinstance(cell, int | float)


def _has_pairs(cell: object) -> bool:
    if isinstance(cell, str):
        return ":" in cell
    if isinstance(cell, Mapping | Curve):
        return bool(cell)
    if _is_indexed_by_time(cell):
        return True
    return is_list(cell) and any(is_list(item) or ":" in str(item) for item in items_of(cell))


def _is_indexed_by_time(cell: Any) -> bool:
    """Whether it is a pandas Series whose labels are times. Whole numbers and names would label assets."""
    if not hasattr(cell, "items") or hasattr(cell, "columns") or not len(cell):
        return False
    return all(isinstance(label, float | date | timedelta) or is_tenor(label) for label, _ in cell.items())


def _timed_numbers(cell: Any, conventions: Conventions) -> list[tuple[float, float]]:
    pairs: Iterable[object]
    if isinstance(cell, Curve):
        pairs = zip(*cell, strict=True)
    else:
        pairs = cell.items() if isinstance(cell, Mapping) or _is_indexed_by_time(cell) else items_of(cell)
    # The header's unit is that of the values, not of the times.
    for_times = conventions._replace(unit=None)
    timed = []
    for pair in pairs:
        parts = items_of(pair.rsplit(":", 1) if isinstance(pair, str) else pair)
        if len(parts) != 2:
            raise CellError(f"{shown(pair)} is not a time:value pair; separate the pairs with ;")
        timed.append((parse_time(parts[0], for_times), parse_number(parts[1], conventions)))
    return sorted(timed)


def _of_one_unit(numbers: Iterable[float]) -> tuple[float, ...]:
    numbers = tuple(numbers)
    if len({isinstance(number, Percent) for number in numbers if number}) > 1:
        raise CellError("put a percent sign on every number of the list, or on none")
    return tuple(map(float, numbers))


def _refuse_repeats(times: tuple[float, ...]) -> None:
    for earlier, later in pairwise(times):
        if earlier == later:
            raise CellError(f"two of its dates are both {later:.6g} years away; take one out")
