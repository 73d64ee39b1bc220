"""Years from the valuation date, out of a number, a tenor or a date."""

import re
from datetime import date, timedelta

import numpy as np

from mcx._trades.cells import CellError, Conventions
from mcx._trades.dates import numbered_date, written_date
from mcx._trades.numbers import looks_like_number, parse_number
from mcx._trades.table import Percent

MOST_YEARS = 100
TIME_UNITS = ("days", "business days", "weeks", "months", "years")

_DAYS_IN_YEAR = {"ACT/365": 365, "ACT/360": 360, "30/360": 360, "BUS/252": 252}
_TENOR_PART = re.compile(
    r"(\d{1,6}(?:[.,]\d+)?)[\s-]?(y(?:ears?|rs?)?|m(?:onths?|ths?|os?)?|w(?:eeks?|ks?)?|d(?:ays?)?)\s?",
    re.IGNORECASE,
)
_TENOR = re.compile(f"(?:{_TENOR_PART.pattern}){{1,4}}", re.IGNORECASE)
_TENOR_UNITS = {"d": "days", "w": "weeks", "m": "months", "y": "years"}


def year_fraction(start: date, end: date, day_count: str) -> float:
    """30/360 is the bond basis. BUS/252 counts weekdays and knows no holidays."""
    if day_count == "30/360":
        first = min(start.day, 30)
        last = min(end.day, 30) if first == 30 else end.day
        days = 360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first
    elif day_count == "BUS/252":
        days = int(np.busday_count(start, end) if start <= end else -np.busday_count(end, start))
    else:
        days = (end - start).days
    return days / _DAYS_IN_YEAR[day_count]


def is_tenor(cell: object) -> bool:
    return isinstance(cell, str) and _TENOR.fullmatch(cell) is not None


def parse_time(cell: object, conventions: Conventions) -> float:
    if isinstance(cell, timedelta):
        return _in_years(cell / timedelta(days=1), "days", conventions)
    if isinstance(cell, str) and is_tenor(cell):
        return sum(
            _in_years(float(count.replace(",", ".")), _TENOR_UNITS[unit[0].lower()], conventions)
            for count, unit in _TENOR_PART.findall(cell)
        )
    day = written_date(cell, conventions)
    if day is None:
        number = _bare_number(cell, conventions)
        day = numbered_date(number, conventions)
        if day is None:
            return _bare_years(number, conventions)
    years = year_fraction(conventions.valuation_date, day, conventions.day_count)
    # A count of years in a cell formatted as a date shows as a day in January 1900.
    if abs(years) > MOST_YEARS:
        raise CellError(
            f"that is over {MOST_YEARS} years from the valuation date; check the cell and its format"
        )
    return years


def _bare_number(cell: object, conventions: Conventions) -> float:
    if not isinstance(cell, str) or looks_like_number(cell):
        number = parse_number(cell, conventions)
        if not isinstance(number, Percent):
            return number
    raise CellError("give years, a date such as 2026-07-16, or a tenor such as 3M")


def _bare_years(number: float, conventions: Conventions) -> float:
    years = _in_years(number, conventions.unit or "years", conventions)
    if abs(years) > MOST_YEARS:
        remedy = f"for days write {number:g}D" if 0 < number < 10_000 else "give years, a date or a tenor"
        raise CellError(f"that is over {MOST_YEARS} years; {remedy}")
    return years


def _in_years(count: float, unit: str, conventions: Conventions) -> float:
    match unit:
        case "days":
            return count / _DAYS_IN_YEAR[conventions.day_count]
        case "weeks":
            return 7 * count / _DAYS_IN_YEAR[conventions.day_count]
        case "business days":
            return count / _DAYS_IN_YEAR["BUS/252"]
        case "months":
            return count / 12
    return count
