"""What holds for a cell of any kind: when it is empty, when it is broken, and how a message shows it."""

import re
import unicodedata
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from mcx._trades.table import ErrorCell, Percent, Uncalculated

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"))
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " ")
_CONTROLS = {code: " " for code in range(32) if chr(code) != "\n"}
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_TYPOGRAPHY = _INVISIBLE | _DASHES | _SPACES | _CONTROLS | _FULL_WIDTH | {0x2019: "'"}
# Excel's in any language, LibreOffice's, and those of market data add-ins, as in "#N/A Invalid Security".
_ERROR_TEXT = re.compile(r"#N/?[AVDB]\b.*|#[^\W\d][\w/ ]*[!?]|#GETTING_DATA|#{2,}|Err:\d+", re.IGNORECASE)
_LONGEST_SHOWN = 60


class CellError(ValueError):
    """A cell cannot be read. The text is the remedy; the caller adds the column and the value."""


class Conventions(NamedTuple):
    """What a cell's meaning may depend on, beside the cell itself."""

    valuation_date: date
    day_count: str = "ACT/365"
    # "dmy", "mdy", "mixed" if the column has both, or None if nothing settles it.
    date_order: str | None = None
    # "." or ",", "mixed" or None likewise.
    decimal_mark: str | None = "."
    dates_1904: bool = False
    # The unit that the header names, such as "percent" or "days".
    unit: str | None = None


def tidied(cell: object) -> object:
    """The cell as a plain Python value, without stray spaces or typography; None if it is empty."""
    if isinstance(cell, str):
        if not (cell.isascii() and cell.isprintable()):
            cell = unicodedata.normalize("NFC", cell).translate(_TYPOGRAPHY)
        return cell.strip() or None
    if type(cell) is int:
        return cell
    if isinstance(cell, np.datetime64):
        return cell.astype("datetime64[us]").item()
    if isinstance(cell, np.timedelta64):
        return cell.astype("timedelta64[us]").item()
    if isinstance(cell, np.generic) or (isinstance(cell, np.ndarray) and cell.ndim == 0):
        cell = cell.item()
    # NaN and pandas' NaT are the values that differ from themselves.
    return None if isinstance(cell, float | datetime) and cell != cell else cell


def is_broken(cell: object) -> bool:
    if isinstance(cell, str):
        return cell[:1] in "#E" and _ERROR_TEXT.fullmatch(cell) is not None
    return isinstance(cell, ErrorCell | Uncalculated)


def refuse_broken(cell: object) -> None:
    if isinstance(cell, Uncalculated):
        raise CellError("open the workbook in a spreadsheet program and save it, or type the value")
    if is_broken(cell):
        raise CellError("mend the formula or the look-up behind it, or type the value")


def as_text(cell: object) -> str:
    """The cell as a sheet would show it, so that the id 7 is the same in a workbook and in a CSV."""
    if isinstance(cell, Percent):
        return f"{100 * cell:.12g}%"
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime):
        return cell.isoformat(sep=" ").removesuffix(" 00:00:00")
    return str(cell)


def shown(cell: object) -> str:
    cell = tidied(cell)
    if isinstance(cell, Uncalculated):
        return "a formula with no stored value"
    text = " ".join(as_text(cell).split())
    if len(text) > _LONGEST_SHOWN:
        text = text[:_LONGEST_SHOWN] + "..."
    return f"'{text}'" if isinstance(cell, str) and not is_broken(cell) else text


def complaint(name: str, cell: object, remedy: object) -> str:
    return f"{name} is {shown(cell)}: {remedy}"
