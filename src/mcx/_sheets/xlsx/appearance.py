"""How results look: number formats that suit their size, widths, and the colours of a status."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcx._sheets.xlsx.stylesheet import Format, Stylesheet

SCIENTIFIC = "0.0E+00"
STATUS_COLUMN = "mc_status"
TEXT_COLUMNS = (STATUS_COLUMN, "mc_method", "mc_message")
# The colours of Excel's own Good, Neutral and Bad styles.
STATUS_FORMATS = {
    "ok": Format(colour="006100", fill="C6EFCE", horizontal="center"),
    "warning": Format(colour="9C5700", fill="FFEB9C", horizontal="center"),
    "error": Format(colour="9C0006", fill="FFC7CE", horizontal="center"),
}
HEADER_FORMAT = Format(colour="FFFFFF", fill="1F3864", bold=True)
MAX_WIDTH = 60

# These are compared with one another, so they show the same decimals.
_PRICE_COLUMNS = ("mc_price", "mc_ci_low", "mc_ci_high", "mc_closed_form", "mc_upper_bound")
_FIXED_DECIMALS = {"mc_paths": 0, "mc_value": 2}
_FEWEST_DECIMALS, _MOST_DECIMALS = 4, 6
_TOO_LONG_TO_READ = 1e15
_REPLACEABLE_FORMAT = re.compile(rf"General|@|#,##0\.0{{4,}}|{re.escape(SCIENTIFIC)}")


class Look(IntEnum):
    """What a result cell holds, as far as its markup and style depend on it."""

    EMPTY = 1
    NUMBER = 2
    SCIENTIFIC = 3
    TEXT = 4
    OK = 5
    WARNING = 6
    ERROR = 7


@dataclass(frozen=True)
class FormattedColumn:
    header: str
    values: NDArray[Any]
    looks: NDArray[np.uint8]
    decimals: int
    # In characters, of the longest number and of the longest text.
    number_width: int
    text_width: int

    def format(self, look: Look) -> Format:
        if look >= Look.OK:
            return STATUS_FORMATS[look.name.lower()]
        if look == Look.TEXT:
            return Format(horizontal="left", indent=1)
        if look == Look.EMPTY:
            return Format()
        return Format(SCIENTIFIC if look == Look.SCIENTIFIC else fixed_format(self.decimals))


def header_style(styles: Stylesheet, style: int, column: FormattedColumn) -> int:
    """That of the table's other headers, unless it would put the header at the far end from its text."""
    if column.header in TEXT_COLUMNS and styles.alignment(style, "horizontal") == "right":
        look = Look.OK if column.header == STATUS_COLUMN else Look.TEXT
        return styles.derive(style, column.format(look)._replace(colour=None, fill=None))
    return style


def fixed_format(decimals: int) -> str:
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def is_replaceable(number_format: str | None) -> bool:
    """Whether a result cell's format is one that mcx may have left there, and not the user's choice."""
    return number_format is not None and _REPLACEABLE_FORMAT.fullmatch(number_format) is not None


def decimals_for(numbers: NDArray[np.float64], digits: int = 3) -> int:
    """Enough decimals to show so many digits of all but the smallest tenth of the numbers."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    if not sizes.size:
        return _FEWEST_DECIMALS
    wanted = digits - 1 - math.floor(math.log10(np.quantile(sizes, 0.1, method="lower")))
    return min(max(wanted, _FEWEST_DECIMALS), _MOST_DECIMALS)


def needs_exponent(numbers: NDArray[np.float64], decimals: int) -> NDArray[np.bool_]:
    """Which numbers would read as zero, or run on for too many digits."""
    sizes = np.abs(numbers)
    vanishes = (sizes > 0) & (sizes < 10.0**-decimals) & (decimals >= _FEWEST_DECIMALS)
    return np.asarray(vanishes | (sizes >= _TOO_LONG_TO_READ))


def formatted_columns(columns: Mapping[str, NDArray[Any]]) -> dict[str, FormattedColumn]:
    numbers = {header: _numbers(values) for header, values in columns.items()}
    decimals = {header: decimals_for(numbers[header], 2 if _is_error(header) else 3) for header in columns}
    if "mc_price" in decimals:
        decimals |= dict.fromkeys(_PRICE_COLUMNS, decimals["mc_price"])
    decimals |= _FIXED_DECIMALS
    return {header: _column(header, columns[header], numbers[header], decimals[header]) for header in columns}


def empty_column(header: str, size: int) -> FormattedColumn:
    nothing = np.full(size, np.nan)
    return _column(header, nothing, nothing, 0)


def _is_error(header: str) -> bool:
    return header.endswith(("_error", "_bias"))


def _numbers(values: NDArray[Any]) -> NDArray[np.float64]:
    if values.dtype.kind in "fiu":
        return values.astype(np.float64, copy=False)
    cells = values.tolist()
    return np.array(
        [np.nan if type(cell) is str or not isinstance(cell, Real) else cell for cell in cells], float
    )


def _column(
    header: str, values: NDArray[Any], numbers: NDArray[np.float64], decimals: int
) -> FormattedColumn:
    finite = np.isfinite(numbers)
    looks = np.where(finite, Look.NUMBER, Look.EMPTY).astype(np.uint8)
    looks[finite & needs_exponent(numbers, decimals)] = Look.SCIENTIFIC
    largest = np.abs(numbers[looks == Look.NUMBER]).max(initial=0)
    number_width = max(len(f"-{largest:,.{decimals}f}"), len("-1.0E-10")) if finite.any() else 0
    if values.dtype.kind in "fiu":
        return FormattedColumn(header, numbers, looks, decimals, number_width, 0)

    is_text = np.array([isinstance(cell, str) and cell != "" for cell in values.tolist()], bool)
    looks[is_text] = Look.TEXT
    if header == STATUS_COLUMN:
        for status in STATUS_FORMATS:
            looks[is_text & (values == status)] = Look[status.upper()]
    text_width = max(map(len, values[is_text]), default=0)
    cells = np.where(is_text, values.astype(object), numbers.astype(object))
    return FormattedColumn(header, cells, looks, decimals, number_width, min(text_width + 1, MAX_WIDTH))
