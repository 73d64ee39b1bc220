"""The workbook's `Settings` sheet: a name and a value on each row."""

from collections import Counter

from mcx._sheets.errors import WorkbookError
from mcx._sheets.sheet import Cell, Sheet
from mcx._sheets.xlsx.references import cell_address
from mcx._trades.headers import known_header


def is_settings(sheet_name: str) -> bool:
    return sheet_name.strip().casefold() == "settings"


def read_settings(sheet: Sheet) -> dict[str, Cell]:
    """The names as typed, with their values. Titles, a header, and notes to the right are left out."""
    rows = {number: row for number, row in sorted(sheet.rows.items()) if row}
    firsts = (
        next((column for column in sorted(row) if known_header(row[column])), None) for row in rows.values()
    )
    places = Counter(column for column in firsts if column is not None)
    names = places.most_common(1)[0][0] if places else min((min(row) for row in rows.values()), default=0)
    values = min((column for row in rows.values() for column in row if column > names), default=names + 1)

    settings: dict[str, Cell] = {}
    for number, row in rows.items():
        name, value = row.get(names), row.get(values)
        if not isinstance(name, str) or value is None or str(value).strip().casefold() in ("value", "values"):
            continue
        if settings.setdefault(name.strip(), value) != value:
            address = cell_address(number, names)
            raise WorkbookError(
                f"{sheet.name}!{address} sets {name.strip()} a second time: keep one of the two"
            )
    return settings
