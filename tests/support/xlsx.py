"""Small workbooks to patch, and ways to look into the result that share no code with the writer."""

import io
import shutil
import subprocess
import zipfile
from contextlib import contextmanager

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from lxml import etree
from support.xlsx_rules import check_excel_rules

from mcx._sheets.xlsx.content import Results
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.patch import patch_workbook

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
SHEET = "xl/worksheets/sheet1.xml"
HEADERS = ("id", "spot", "strike")
TRADES = (("a", 100, 95), ("b", 101, 96), ("c", 102, 97))
EXISTING = {3: "mc_price", 4: "mc_status"}


@contextmanager
def building(output, sheet_name="Book"):
    """An XlsxWriter workbook with three trades in A1:C4."""
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(sheet_name)
        sheet.write_row(0, 0, HEADERS, workbook.add_format({"bold": True, "bg_color": "#DDEEFF"}))
        for row, trade in enumerate(TRADES, 1):
            sheet.write_row(row, 0, trade)
        yield workbook, sheet


def built(change=lambda workbook, sheet: None, sheet_name="Book"):
    output = io.BytesIO()
    with building(output, sheet_name) as (workbook, sheet):
        change(workbook, sheet)
    return output.getvalue()


def with_rows(rows, prefix=""):
    """A workbook whose sheet has exactly this markup for its rows."""
    namespace = f'xmlns:{prefix[:-1]}="{MAIN}"' if prefix else f'xmlns="{MAIN}"'
    data = f"<{prefix}sheetData>{rows}</{prefix}sheetData>" if rows else f"<{prefix}sheetData/>"
    return with_parts(built(), {SHEET: f"<{prefix}worksheet {namespace}>{data}</{prefix}worksheet>".encode()})


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_parts(data, changes):
    """A part set to None is left out."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (parts(data) | changes).items():
            if content is not None:
                archive.writestr(name, content)
    return output.getvalue()


def edited(data, part, old, new):
    content = parts(data)[part].decode()
    assert old in content
    return with_parts(data, {part: content.replace(old, new).encode()})


def tree(data, part=SHEET):
    return etree.fromstring(parts(data)[part])


def results(rows=(1, 2, 3), existing=None, last_column=2, header_row=0, first_column=0, **columns):
    columns = columns or {"mc_price": [row + 0.5 for row in rows], "mc_status": ["ok"] * len(rows)}
    arrays = {
        header: np.array(values, float if all(type(value) is float for value in values) else object)
        for header, values in columns.items()
    }
    return Results(header_row, first_column, last_column, rows, arrays, existing or {})


def patched(data, table=None, summary=(("Trades", 3),), sheet_name="Book", **options):
    """The patched file, checked against the rules on which Excel insists."""
    output = io.BytesIO()
    with Package(io.BytesIO(data)) as package:
        patch_workbook(package, {sheet_name: table or results()}, summary, output, **options)
    check_excel_rules(parts(output.getvalue()))
    return output.getvalue()


def loaded(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def values(data, sheet_name="Book"):
    return [list(row) for row in loaded(data)[sheet_name].iter_rows(values_only=True)]


def resaved(data, change=lambda sheet: None):
    """As another program would save it, after the user's change."""
    workbook, output = loaded(data), io.BytesIO()
    change(workbook["Book"])
    workbook.save(output)
    return output.getvalue()


def convert_with_libreoffice(paths, kind, folder):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
