"""Dates as people type them: 2026-07-16, 7/16/2026, 16.07.26, 16-Jul-2026, 20260716 and Excel's serials."""

import re
from datetime import date, datetime, timedelta

from mcx._trades.cells import CellError, Conventions
from mcx._trades.numbers import looks_like_number, parse_number
from mcx._trades.spelling import by_key

FIRST_SERIAL, LAST_SERIAL = 20_000, 80_000
_FIRST_COMPACT, _LAST_COMPACT = 1900_01_01, 2199_12_31
# Two-digit years from here up are of the last century.
_CENTURY_PIVOT = 80

_MONTH_NAMES = {
    "january": "jan, januar, janv, janvier, ene",
    "february": "feb, februar, févr, février",
    "march": "mar, mär, mrz, märz, mars",
    "april": "apr, avr, avril, abr",
    "may": "mai",
    "june": "jun, juni, juin",
    "july": "jul, juli, juil, juillet",
    "august": "aug, août, ago",
    "september": "sep, sept, septembre",
    "october": "oct, okt, oktober, octobre",
    "november": "nov, novembre",
    "december": "dec, dez, dezember, déc, décembre, dic",
}
_MONTHS = {key: list(_MONTH_NAMES).index(name) + 1 for key, name in by_key(_MONTH_NAMES).items()}

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
_TIME_OF_DAY = re.compile(
    r"(?:T|,?\s)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s?(?:[AP]M)?\s?(?:[A-Z]{1,4})?(?:[-+]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})\s?[-/.\s年]\s?(\d{1,2})\s?[-/.\s月]\s?(\d{1,2})[.日]?")
_YEAR_LAST = re.compile(r"(?<![\d./-])(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?![\d/])")
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[^\W\d_]{3,9})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_GAP = r"[-/.,'\s]"
_WITH_MONTH_NAME = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        f"{_DAY}{_GAP}*{_MONTH}{_GAP}*{_YEAR}",
        f"{_MONTH}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}*{_MONTH}{_GAP}*{_DAY}",
    )
]


def date_orders_in(text: str) -> set[str]:
    """The orders of day and month that the dates in the text prove to be in use."""
    pairs = {(int(first), int(second)) for first, _, second, _ in _YEAR_LAST.findall(text)}
    return {
        "dmy" if first > second else "mdy"
        for first, second in pairs
        if min(first, second) <= 12 < max(first, second) <= 31
    }


def has_doubtful_date(text: str) -> bool:
    pairs = ((int(first), int(second)) for first, _, second, _ in _YEAR_LAST.findall(text))
    return any(first != second and max(first, second) <= 12 for first, second in pairs)


def parse_date(cell: object, conventions: Conventions) -> date:
    if isinstance(cell, str) and cell.lower() == "today":
        return date.today()
    day = written_date(cell, conventions)
    if day is None and (looks_like_number(cell) if isinstance(cell, str) else isinstance(cell, int | float)):
        day = numbered_date(parse_number(cell, conventions), conventions)
    if day is None:
        raise CellError("give a date, such as 2026-07-16")
    return day


def numbered_date(number: float, conventions: Conventions) -> date | None:
    """The date for which an Excel serial or a number such as 20260716 stands, if it is one."""
    if FIRST_SERIAL <= number <= LAST_SERIAL:
        epoch = date(1904, 1, 1) if conventions.dates_1904 else date(1899, 12, 30)
        return epoch + timedelta(days=int(number))
    if _FIRST_COMPACT <= number <= _LAST_COMPACT and number.is_integer():
        digits = int(number)
        return _calendar_date(digits // 10_000, digits // 100 % 100, digits % 100)
    return None


def written_date(cell: object, conventions: Conventions) -> date | None:
    """The date in a date cell or in text, without its time of day; None if the cell has no date's shape."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    if not isinstance(cell, str) or not 6 <= len(cell) <= 60:
        return None
    text = _TIME_OF_DAY.sub("", _WEEKDAY.sub("", " ".join(cell.removeprefix("'").split())))
    if match := _YEAR_FIRST.fullmatch(text):
        return _calendar_date(*map(int, match.groups()))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = _day_and_month(int(match[1]), int(match[3]), conventions.date_order)
        return _calendar_date(_full_year(match[4]), month, day)
    for pattern in _WITH_MONTH_NAME:
        if (match := pattern.fullmatch(text)) and match["month"].lower() in _MONTHS:
            return _calendar_date(
                _full_year(match["year"]), _MONTHS[match["month"].lower()], int(match["day"])
            )
    return None


def _day_and_month(first: int, second: int, order: str | None) -> tuple[int, int]:
    if first == second or min(first, second) > 12:
        return first, second
    if order == "mixed":
        raise CellError(
            "its column has dates with the day first and others with the month first; "
            "write them as 2026-07-16, or give date_order for each row"
        )
    if order is None:
        if max(first, second) <= 12:
            raise CellError("the day or the month could be first; set date_order to dmy or mdy")
        order = "dmy" if first > 12 else "mdy"
    day, month = (first, second) if order == "dmy" else (second, first)
    if month > 12:
        raise CellError(f"there is no month {month} if date_order is {order}; mend the date or date_order")
    return day, month


def _full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) > 2:
        return year
    return year + (1900 if year >= _CENTURY_PIVOT else 2000)


def _calendar_date(year: int, month: int, day: int) -> date:
    try:
        return date(year, month, day)
    except ValueError:
        raise CellError("the calendar has no such day; mend the date") from None
