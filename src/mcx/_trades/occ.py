"""OCC option symbols: a root, YYMMDD, C or P, and thousandths of the strike."""

import re
from datetime import date

from mcx._trades.cells import tidied

_TAIL = re.compile(r"\d{6}[CPcp]\d{8}")
_SYMBOL = re.compile(r"(?:O:|[.-])?([A-Z][A-Z\d./]{0,5}?) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})")


def has_symbols(text: str) -> bool:
    return _TAIL.search(text) is not None


def terms_of_symbol(cell: object) -> dict[str, object]:
    """The cells for which a symbol stands; none if it is not one."""
    cell = tidied(cell)
    match = _SYMBOL.fullmatch(cell.upper()) if isinstance(cell, str) else None
    if match is None:
        return {}
    root, year, month, day, right, strike = match.groups()
    try:
        expiry = date(2000 + int(year), int(month), int(day))
    except ValueError:
        return {}
    kind = "call" if right == "C" else "put"
    return {"underlying": root, "type": kind, "strike": int(strike) / 1000, "expiry": expiry}
