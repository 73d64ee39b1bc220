"""What a number in an Excel cell stands for, which only its format tells."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from functools import lru_cache, partial

from mcx._sheets.sheet import Cell
from mcx._trades.table import ErrorCell, Percent

NumberReader = Callable[[float], Cell]

# One code for each group of the formats that ECMA-376 part 1, 18.8.30, gives by number alone.
_BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), 32, 33, 45, 46, 47), "hh:mm:ss"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]')
_LITERAL_PERCENT = re.compile(r'" ?%"|\\%')
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

# Excel counts a 29 February 1900, so this epoch is right only from serial 61. Less is no trade's date anyway.
_EPOCH_1900 = datetime(1899, 12, 30)
_EPOCH_1904 = datetime(1904, 1, 1)
_FIRST_SERIAL, _LAST_SERIAL = 61, 2_957_003
_SECONDS_A_DAY = 86_400


def number_reader(format_id: int, codes: Mapping[int, str], dates_1904: bool) -> NumberReader:
    """The function that turns a stored number into the cell that a person sees under this format."""
    code = (codes.get(format_id) or _BUILT_IN.get(format_id, "")).lower()
    symbols = set(_LITERALS.sub("", code).partition(";")[0])
    if "%" in symbols:
        return Percent
    if _LITERAL_PERCENT.search(code):
        return _percentage_points
    if symbols & set("dy") or ("m" in symbols and not symbols & set("hs0#")):
        return partial(_date, _EPOCH_1904 if dates_1904 else _EPOCH_1900)
    return _time_of_day if symbols & set("hs") and "#" not in symbols else float


def error_cell(code: int) -> ErrorCell:
    """The error that the binary formats store as this byte."""
    return ErrorCell(_ERRORS.get(code, "#N/A"))


def _percentage_points(number: float) -> Cell:
    return Percent(number / 100)


@lru_cache(maxsize=4096)
def _date(epoch: datetime, serial: float) -> Cell:
    if not _FIRST_SERIAL <= serial <= _LAST_SERIAL:
        return serial
    return epoch + timedelta(seconds=round(serial * _SECONDS_A_DAY))


def _time_of_day(days: float) -> Cell:
    if not 0 <= days < 1:
        return days
    return (datetime.min + timedelta(seconds=round(days * _SECONDS_A_DAY))).time()
