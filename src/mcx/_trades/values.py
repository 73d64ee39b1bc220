"""One cell to one typed value, as its column's kind and bounds demand."""

import sys
from collections.abc import Callable
from typing import Any

from mcx._trades import lists, words
from mcx._trades.cells import CellError, Conventions, as_text, is_broken, refuse_broken, tidied
from mcx._trades.column import Bounds, Column, Group, Kind
from mcx._trades.dates import parse_date
from mcx._trades.descriptions import parse_description
from mcx._trades.numbers import parse_count, parse_number
from mcx._trades.spelling import key_of
from mcx._trades.table import Uncalculated
from mcx._trades.times import MOST_YEARS, parse_time
from mcx._trades.trade import Curve

# An empty cell. None is different: it is a cell that asks for the default, and so wins over a keyword.
EMPTY = object()

DESCRIBING = ("product", "type")
FLOAT_KINDS = (Kind.NUMBER, Kind.PER_ASSET, Kind.CURVE, Kind.QUOTE, Kind.TIME)

_DASHES = ("-", "--", "---")
_NOT_AVAILABLE = ("n/a", "na", "n.a.", "nan", "nat", "null", "none", "<na>")
# Here a gap in the data would become a default that changes the result without a word.
_NEVER_ASSUMED = ("dividend_yield", "quantity", "multiplier", "side", "valuation_date")

_PARSERS: dict[Kind, Callable[[object, Conventions], Any]] = {
    Kind.COUNT: parse_count,
    Kind.NUMBER: lambda cell, conventions: float(parse_number(cell, conventions)),
    Kind.NUMBERS: lists.parse_numbers,
    Kind.MATRIX: lists.parse_matrix,
    Kind.PER_ASSET: lists.parse_per_asset,
    Kind.CURVE: lists.parse_curve,
    Kind.QUOTE: lists.parse_quote,
    Kind.TIME: parse_time,
    Kind.DATE: parse_date,
    Kind.CASH_FLOWS: lists.parse_cash_flows,
    Kind.BOOLEAN: lambda cell, _: words.parse_boolean(cell),
}


def parse_cell(cell: object, column: Column, conventions: Conventions) -> Any:
    """The cell's value, or EMPTY. A product or a type gives the `Terms` that it states."""
    if column.kind is Kind.NAME:
        return parse_name(cell)
    if isinstance(cell, float | int) and _is_plain(cell, column, conventions):
        return float(cell)
    cell = tidied(cell)
    if cell is None or _stands_for_empty(cell, column):
        return EMPTY
    if column.kind is Kind.FORMULA and is_broken(cell):
        raise CellError("type the formula as text, without = or after an apostrophe")
    refuse_broken(cell)
    if column.group is Group.SETTING and isinstance(cell, str) and cell.lower() in ("auto", "automatic"):
        return None
    value = _parse_kind(cell, column, conventions)
    if column.bounds is not None:
        _check_bounds(value, column.bounds)
    return value


def parse_name(cell: object) -> object:
    cell = tidied(cell)
    return EMPTY if cell is None or isinstance(cell, Uncalculated) else as_text(cell)


def numbers_in(value: Any) -> tuple[float, ...]:
    if isinstance(value, Curve):
        return value.values
    return value if isinstance(value, tuple) else (value,)


def _is_plain(number: float, column: Column, conventions: Conventions) -> bool:
    """Whether a number is its own value, as most are."""
    if column.kind not in FLOAT_KINDS or conventions.unit is not None or type(number) not in (float, int):
        return False
    largest = MOST_YEARS if column.kind is Kind.TIME else sys.float_info.max
    return abs(number) <= largest and (column.bounds is None or column.bounds.admit(number))


def _stands_for_empty(cell: object, column: Column) -> bool:
    """Sheets fill the terms that a row does not use with dashes, n/a, 0 or FALSE."""
    if isinstance(cell, str):
        text = cell.lower()
        if text == "-" and column.name == "side":
            return False
        if text in _DASHES or (text in _NOT_AVAILABLE and column.name not in _NEVER_ASSUMED):
            return True
    if column.group is not Group.PRODUCT and column.name != "type":
        return False
    if column.kind is Kind.BOOLEAN or not isinstance(cell, str | int | float):
        return False
    if cell is False or (isinstance(cell, str) and cell.lower() == "false"):
        return True
    return column.kind in (Kind.WORD, Kind.NUMBERS) and cell in (0, "0", "0.0")


def _parse_kind(cell: object, column: Column, conventions: Conventions) -> Any:
    if parser := _PARSERS.get(column.kind):
        return parser(cell, conventions)
    if column.name in DESCRIBING:
        return parse_description(as_text(cell), column.name)
    if column.kind is Kind.WORD:
        return words.parse_word(cell, column)
    if column.kind is Kind.WORDS:
        return words.parse_words(cell, column)
    if column.kind is Kind.SCHEDULE:
        return _parse_schedule(cell, column, conventions)
    if not isinstance(cell, str | int | float):
        raise CellError("give the formula as text")
    return as_text(cell)


def _parse_schedule(cell: object, column: Column, conventions: Conventions) -> object:
    if not isinstance(cell, str) or not key_of(cell).isalpha():
        return lists.parse_dates_or_count(cell, conventions)
    try:
        return words.parse_word(cell, column)
    except CellError as error:
        if str(error).endswith("?"):
            raise
        raise CellError(f"{error}, or give a count or a list of dates") from None


def _check_bounds(value: Any, bounds: Bounds) -> None:
    for number in numbers_in(value):
        if not bounds.admit(number):
            as_percent = bounds.high == 1 and bounds.admit(number / 100) and abs(number) > 2
            hint = f"; for a percentage write {number:g}%" if as_percent else ""
            raise CellError(f"it must be {bounds.describe()}{hint}")
