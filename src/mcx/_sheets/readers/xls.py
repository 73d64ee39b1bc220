"""The cells of an .xls workbook, the format of Excel 97 to 2003."""

import io
from collections.abc import Sequence
from typing import Any

import xlrd  # type: ignore[import-untyped]

from mcx._sheets.errors import ENCRYPTED, WorkbookError
from mcx._sheets.readers.number_formats import NumberReader, error_cell, number_reader
from mcx._sheets.sheet import Cell, Merge, Sheet


def read_sheets(data: bytes) -> tuple[list[Sheet], bool]:
    """The worksheets, and whether dates count from 1904."""
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    # On a damaged file xlrd raises whatever its parsing happens to hit.
    except Exception as error:
        if "encrypted" in str(error):
            raise WorkbookError(ENCRYPTED) from error
        raise WorkbookError("the file is truncated, damaged or not a workbook") from error
    dates_1904 = book.datemode == 1
    codes = {key: entry.format_str for key, entry in book.format_map.items()}
    numbers = [number_reader(style.format_key, codes, dates_1904) for style in book.xf_list]
    return [_sheet(stored, numbers) for stored in book.sheets()], dates_1904


def _sheet(stored: Any, numbers: Sequence[NumberReader]) -> Sheet:
    sheet = Sheet(stored.name)
    for number in range(stored.nrows):
        if row := {
            column: _cell(stored.cell(number, column), numbers)
            for column, value in enumerate(stored.row_values(number))
            if value != ""
        }:
            sheet.rows[number] = row
    sheet.spread(Merge(top, end - 1, column) for top, end, column, _ in stored.merged_cells)
    return sheet


def _cell(cell: Any, numbers: Sequence[NumberReader]) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return str(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return error_cell(cell.value)
    return numbers[int(cell.xf_index)](float(cell.value))
