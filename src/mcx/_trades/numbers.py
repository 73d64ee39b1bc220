"""Numbers as people type them: 1,250.50, 1.250,50, $48.20, (5), 4.5% and 25bp."""

import math
import re
import unicodedata
from decimal import Decimal
from numbers import Real

from mcx._trades.cells import CellError, Conventions
from mcx._trades.spelling import word_set
from mcx._trades.table import Percent

# The powers of ten by which a unit scales a number.
UNIT_EXPONENTS = {"percent": -2, "basis points": -4}

CURRENCY_CODES = word_set(
    "USD EUR GBP JPY CHF CAD AUD NZD CNY CNH HKD SGD INR KRW SEK NOK DKK PLN CZK HUF BRL MXN ZAR TRY"
)
_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|\u00a4|{'|'.join(CURRENCY_CODES)}|kr\.?|Fr\.|Rs\.?|z\u0142)"
_DRESSED_NUMBER = re.compile(
    rf"""(?P<before> [-+(\s]* {_CURRENCY}? [-+(\s]* )
         (?P<digits> [.,]?\d (?:[\d.,'_\ ]*\d)? \.? ) (?: e (?P<exponent> [-+]?\d{{1,4}} ) )?
         (?P<after> [-)\s]* (?: (?P<unit> %|bps?|pct|percent ) (?: \ ?p\.?a\.? )? | {_CURRENCY} )? [-)\s]* )""",
    re.VERBOSE | re.IGNORECASE,
)
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?")
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
# Such as 1,250 or 1.250: a thousand and more, or one and a quarter.
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_LONGEST_NUMBER = 400


def _layout(mark: str, group: str) -> re.Pattern[str]:
    """Digits in threes, or in the Indian twos before a last three, and then the decimals."""
    return re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}'_ ]\d{{2,3}})*[{group}'_ ]\d{{3}})(?:[{mark}]\d*)?")


def _evidence(mark: str, group: str) -> re.Pattern[str]:
    """A number, within any text, that can be read with this decimal mark only."""
    return re.compile(
        rf"""(?<![\d.,]) (?: \d*[{mark}](?:\d{{1,2}}|\d{{4,}}) | (?:0|\d{{4,}})[{mark}]\d{{3}}
             | \d{{1,3}} (?:[{group}]\d{{3}})+ (?:[{mark}]\d+|[{group}]\d{{3}}) ) (?![\d.]|,\d)""",
        re.VERBOSE,
    )


_LAYOUTS = {".": _layout(".", ","), ",": _layout(",", ".")}
_EVIDENCE = {".": _evidence(".", ","), ",": _evidence(",", ".")}


def decimal_marks_in(text: str) -> set[str]:
    """The decimal marks that the numbers in the text prove to be in use."""
    if "," not in text and not re.search(r"\.\d{3}\.", text):
        return {"."} if "." in text and _EVIDENCE["."].search(text) else set()
    return {mark for mark, evidence in _EVIDENCE.items() if evidence.search(text)}


def parse_number(cell: object, conventions: Conventions) -> float:
    """A finite number. One that has a unit, its own or its header's, comes back as a `Percent`."""
    if type(cell) is float:
        number = cell
    elif isinstance(cell, str):
        number = _from_text(cell, conventions.decimal_mark)
    elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        number = _from_real(cell)
    else:
        raise CellError("give a number")
    if not math.isfinite(number):
        raise CellError("give a finite number")
    if conventions.unit in UNIT_EXPONENTS and not isinstance(number, Percent):
        return Percent(number / 10 ** -UNIT_EXPONENTS[conventions.unit])
    return number


def parse_count(cell: object, conventions: Conventions) -> int:
    if isinstance(cell, str) and cell.isdecimal() and len(cell) < _LONGEST_NUMBER:
        cell = int(cell)
    if not isinstance(cell, int) or isinstance(cell, bool):
        number = parse_number(cell, conventions._replace(decimal_mark=conventions.decimal_mark or "."))
        if not number.is_integer():
            raise CellError("give a whole number")
        cell = int(number)
    if cell >= 2**64:
        raise CellError("give a whole number below 2^64")
    return cell


def looks_like_number(text: str) -> bool:
    return _match(text) is not None


def _from_real(cell: Real | Decimal) -> float:
    if isinstance(cell, Percent):
        return cell
    try:
        return float(cell)
    except (OverflowError, ValueError):
        return math.inf


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    if not text.isascii():
        text = "".join("\u00a4" if unicodedata.category(letter) == "Sc" else letter for letter in text)
    # A leading apostrophe is how a spreadsheet is told to keep a number as text.
    return _DRESSED_NUMBER.fullmatch(" ".join(text.removeprefix("'").split()))


def _from_text(text: str, decimal_mark: str | None) -> float:
    if decimal_mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    match = _match(text)
    sign = match and _SIGNS.get(re.sub(r"[^-+()]", "", match["before"] + match["after"]))
    if match is None or sign is None:
        raise CellError("give a finite number" if "inf" in text.lower() else "give a number")
    digits, unit = match["digits"], (match["unit"] or "").lower()
    in_percent = unit.startswith(("%", "p"))
    if not _EITHER_WAY.fullmatch(digits):
        mark = next((mark for mark, layout in _LAYOUTS.items() if layout.fullmatch(digits)), None)
        if mark is None:
            raise CellError("give one number, or separate the items of a list with ;")
    elif in_percent:
        mark = digits[-4]
    else:
        mark = _settle_mark(digits, decimal_mark or ("." if text.lstrip("-(")[:1] in "$£" else None))
    plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
    exponent = int(match["exponent"] or 0)
    if not unit:
        return float(f"{sign}{plain}e{exponent}")
    # Shifting the exponent, rather than dividing, makes 1.1% the same double as 0.011.
    exponent += UNIT_EXPONENTS["percent" if in_percent else "basis points"]
    return Percent(f"{sign}{plain}e{exponent}")


def _settle_mark(digits: str, decimal_mark: str | None) -> str:
    if decimal_mark in _LAYOUTS:
        return decimal_mark
    if decimal_mark is None and "." in digits:
        return "."
    whole, fraction = digits[:-4], digits[-3:]
    raise CellError(
        f"nothing settles whether {digits[-4]!r} is the decimal mark; "
        f"write {whole}{fraction} or {whole}.{fraction}0"
    )
