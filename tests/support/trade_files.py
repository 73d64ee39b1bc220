"""Small files of trades, and their prices by the Black-Scholes formula."""

import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

SHARED = Path(__file__).resolve().parents[3] / "shared" / "workbooks"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the sample workbooks are not beside the checkout"
)

HEADERS = ["id", "type", "spot", "strike", "expiry", "rate", "vol"]
# Hull, Options, Futures, and Other Derivatives: the worked example of the formula gives 4.76 and 0.81.
CALL = ["A1", "call", 42, 40, 0.5, 0.1, 0.2]
PUT = ["A2", "put", 42, 40, 0.5, 0.1, 0.2]
PRICES = [4.759422, 0.808599]
TABLE = [HEADERS, CALL, PUT]

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def write_csv(path, rows=TABLE):
    lines = (",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
    path.write_bytes("".join(lines).encode())
    return path


def write_xlsx(path, sheets=None, options=None):
    """A cell is a value, or a pair of a value and its number format."""
    with xlsxwriter.Workbook(path, options) as workbook:
        for name, rows in (sheets or {"Trades": TABLE}).items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(number, column, value, code and workbook.add_format({"num_format": code}))
    return path


def replace_parts(path, parts):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old:
        parts = {name: old.read(name) for name in old.namelist()} | parts
    return write_zip(path, parts)


def write_zip(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def write_sheet_xml(path, rows_xml, after=""):
    sheet = f'<worksheet xmlns="{_MAIN}"><sheetData>{rows_xml}</sheetData>{after}</worksheet>'
    return replace_parts(write_xlsx(path), {"xl/worksheets/sheet1.xml": sheet})
