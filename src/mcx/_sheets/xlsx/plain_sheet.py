"""A whole new worksheet from rows of values."""

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from numbers import Integral, Real

import numpy as np

from mcx._sheets.errors import WorkbookError
from mcx._sheets.xlsx import appearance
from mcx._sheets.xlsx.content import Rows, Style, Styled, Value
from mcx._sheets.xlsx.elements import XML_DECLARATION
from mcx._sheets.xlsx.markup import Markup
from mcx._sheets.xlsx.references import MAX_COLUMNS, MAX_ROWS, Area, column_letters
from mcx._sheets.xlsx.stylesheet import Format, Stylesheet
from mcx._sheets.xlsx.text import inline_string
from mcx._trades.table import Percent

NUMBER_STYLES = ("count", "amount", "number")

_FORMATS: dict[str, Format] = {
    "title": Format(colour=appearance.HEADER_FORMAT.fill, bold=True, size=14),
    "header": appearance.HEADER_FORMAT,
    "right_header": appearance.HEADER_FORMAT._replace(horizontal="right"),
    "left": Format(horizontal="left"),
    "label": Format(bold=True),
    "note": Format(colour="595959"),
    "count": Format(appearance.fixed_format(0)),
    "amount": Format(appearance.fixed_format(2)),
    **{status: look._replace(horizontal=None) for status, look in appearance.STATUS_FORMATS.items()},
}
_FORMULA_STARTS = ("=", "+", "-", "@")
_LARGEST_EXACT_WHOLE = 2**53
_ROWS_MEASURED = 500
_ROWS_AT_ONCE = 1000
_NARROWEST = 10


class PlainSheets:
    """Makes sheets for one workbook."""

    def __init__(self, styles: Stylesheet, namespace: str, *, dates_1904: bool = False) -> None:
        self._styles = styles
        self._namespace = namespace
        self._markup = Markup("")
        self._day_zero = datetime(1904, 1, 1) if dates_1904 else datetime(1899, 12, 30)
        # Excel has no dates before its first, and counts a 29 February 1900 that never was.
        self._first_date = datetime(1904, 1, 1) if dates_1904 else datetime(1900, 3, 1)

    def sheet(self, rows: Rows, preamble: str = "", view: str = "") -> Iterator[str]:
        """`preamble` is the markup before the sheet's dimension, and `view` that after it."""
        columns = max(map(len, rows), default=0)
        if len(rows) > MAX_ROWS or columns > MAX_COLUMNS:
            raise WorkbookError(
                f"a sheet holds at most {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns: write a .csv instead"
            )
        area = Area(0, 0, max(len(rows) - 1, 0), max(columns - 1, 0))
        yield f'{XML_DECLARATION}<worksheet xmlns="{self._namespace}">{preamble}<dimension ref="{area}"/>'
        yield f"{view}{_widths(rows)}<sheetData>"
        letters = [column_letters(column) for column in range(columns)]
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            yield "".join(self._rows(rows[start : start + _ROWS_AT_ONCE], start + 1, letters))
        yield "</sheetData></worksheet>"

    def _rows(self, rows: Rows, first_number: int, letters: list[str]) -> Iterator[str]:
        for number, cells in enumerate(rows, first_number):
            yield f'<row r="{number}">'
            for column, cell in enumerate(cells):
                # Most cells of a large grid are of the first two kinds.
                if type(cell) is float and math.isfinite(cell):
                    yield f'<c r="{letters[column]}{number}"><v>{cell!r}</v></c>'
                elif type(cell) is str and cell[:1].isalnum():
                    yield f'<c r="{letters[column]}{number}" t="inlineStr">{inline_string(cell)}</c>'
                elif isinstance(cell, Styled):
                    yield self._cell(column, number, cell.value, _format(cell.style, cell.value))
                elif cell is not None and cell != "":
                    yield self._cell(column, number, cell, None)
            yield "</row>"

    def _cell(self, column: int, number: int, value: Value, changes: Format | None) -> str:
        stored, number_format = (value, None) if isinstance(value, str) else self._stored(value)
        if number_format:
            changes = (changes or Format())._replace(number_format=number_format)
        if isinstance(stored, str) and stored.startswith(_FORMULA_STARTS):
            changes = (changes or Format())._replace(quoted=True)
        style = self._styles.derive(0, changes) if changes else 0
        if stored is None or stored == "":
            return self._markup.cell(column, number, style) if style else ""
        if isinstance(stored, str):
            return self._markup.cell(column, number, style, inline_string(stored), text=True)
        if isinstance(stored, bool):
            return f'<c r="{column_letters(column)}{number}" s="{style}" t="b"><v>{stored:d}</v></c>'
        return self._markup.cell(column, number, style, repr(stored))

    def _stored(self, value: object) -> tuple[str | float | None, str | None]:
        """What the cell holds, and the number format without which it would mean something else."""
        if value is None or value != value:
            return None, None
        if isinstance(value, bool | np.bool_):
            return bool(value), None
        if isinstance(value, Integral):
            return int(value) if abs(int(value)) <= _LARGEST_EXACT_WHOLE else str(value), None
        if isinstance(value, Percent) and math.isfinite(value):
            return float(value), "0.00%"
        if isinstance(value, Real):
            return float(value) if math.isfinite(value) else str(value), None
        if isinstance(value, timedelta):
            return value / timedelta(days=1), "[h]:mm:ss"
        if isinstance(value, time):
            return (datetime.combine(date.min, value, None) - datetime.min) / timedelta(days=1), "h:mm:ss"
        return self._stored_date(value) if isinstance(value, date) else (str(value), None)

    def _stored_date(self, day: date) -> tuple[str | float, str | None]:
        moment = day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
        if moment < self._first_date:
            return day.isoformat(), None
        number_format = "yyyy\\-mm\\-dd" if moment.time() == time() else "yyyy\\-mm\\-dd\\ hh:mm:ss"
        return (moment - self._day_zero) / timedelta(days=1), number_format


def _format(style: Style, value: Value) -> Format:
    if style != "number":
        return _FORMATS[style]
    numbers = np.array([value if isinstance(value, int | float) else np.nan], float)
    decimals = appearance.decimals_for(numbers)
    is_extreme = appearance.needs_exponent(numbers, decimals)[0]
    return Format(appearance.SCIENTIFIC if is_extreme else appearance.fixed_format(decimals))


def _widths(rows: Rows) -> str:
    widths: dict[int, int] = {}
    for cells in rows[:_ROWS_MEASURED]:
        is_alone = sum(cell not in (None, "") for cell in cells) == 1
        for column, cell in enumerate(cells):
            value, style = cell if isinstance(cell, Styled) else (cell, None)
            # A title or a note runs on over the empty cells beside it.
            if not (isinstance(value, str) and is_alone):
                width = min(_length(value, style) + 2, appearance.MAX_WIDTH)
                widths[column] = max(widths.get(column, _NARROWEST), width)
    runs = "".join(
        f'<col min="{column + 1}" max="{column + 1}" width="{width}" customWidth="1"/>'
        for column, width in sorted(widths.items())
    )
    return f"<cols>{runs}</cols>" if runs else ""


def _length(value: Value, style: Style | None) -> int:
    if isinstance(value, int | float) and style in NUMBER_STYLES:
        return len(f"{value:,.4f}")
    if isinstance(value, float):
        return len(f"{value:.10g}")
    return 0 if value is None else len(str(value).removesuffix(" 00:00:00"))
