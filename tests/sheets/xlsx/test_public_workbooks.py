"""Results written into every sheet of other projects' awkward workbooks."""

import io
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from lxml import etree
from openpyxl.utils.cell import range_boundaries
from support.xlsx import convert_with_libreoffice, loaded, parts, results
from support.xlsx_rules import cells_of, check_excel_rules

from mcx._sheets.xlsx.content import SUMMARY_SHEET
from mcx._sheets.xlsx.package import Package
from mcx._sheets.xlsx.patch import patch_workbook

FOLDER = Path(__file__).parents[4] / "shared" / "workbooks" / "public"
PATHS = [path for path in sorted(FOLDER.glob("*.xls[xm]")) if path.read_bytes().startswith(b"PK")]
MAY_CHANGE = ("Types", "workbook", "styleSheet", "Properties", "worksheet", "table")
MOST_TRADES = 20
CSV_OF_EACH_SHEET = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"

pytestmark = [
    pytest.mark.skipif(not PATHS, reason="the collection of public workbooks is not beside this checkout"),
    pytest.mark.filterwarnings("ignore::UserWarning:openpyxl"),
]
each_workbook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)


def table_on(sheet, tables):
    """Where trades might be: the sheet's first table or filter, or else its first three columns."""
    ranges = [element.get("ref") for element in (*tables, *sheet.iterfind("{*}autoFilter"))]
    row, column = next((place for place, cell in cells_of(sheet) if len(cell)), (1, 1))
    left, top, right, bottom = range_boundaries(ranges[0]) if ranges else (column, row, column + 2, row + 5)
    bottom -= int(tables[0].get("totalsRowCount", 0)) if tables else 0
    rows = range(top, min(bottom, top + MOST_TRADES))
    return results(rows, header_row=top - 1, first_column=left - 1, last_column=right - 1)


@cache
def priced(path):
    """The patched file, and the results written into each sheet, by its part."""
    output, tables = io.BytesIO(), {}
    with Package(path) as package:
        for sheet in (sheet for sheet in package.sheets if sheet.kind == "worksheet"):
            links = [link for link in package.relationships(sheet.part) if link.kind == "table"]
            tables[sheet] = table_on(package.xml(sheet.part), [package.xml(link.part) for link in links])
        patch_workbook(package, {sheet.name: table for sheet, table in tables.items()}, [["Trades"]], output)
    return output.getvalue(), tables


def price_column(sheet):
    return next(column for (_, column), cell in cells_of(sheet) if "".join(cell.itertext()) == "mc_price")


def content(element, without=()):
    attributes = {name: value for name, value in element.items() if name not in without}
    return (
        element.tag,
        attributes,
        (element.text or "").strip(),
        [content(item) for item in element.iterfind("*")],
    )


@each_workbook
def test_parts_that_need_not_change_keep_their_bytes(path):
    before, after = parts(path.read_bytes()), parts(priced(path)[0])
    for name in (name for name in before if before[name] != after[name]):
        assert (
            name.endswith("workbook.xml.rels") or etree.QName(etree.XML(before[name])).localname in MAY_CHANGE
        )


@each_workbook
def test_every_old_cell_row_and_feature_is_in_place(path):
    data, tables = priced(path)
    before, after = parts(path.read_bytes()), parts(data)
    for sheet, table in tables.items():
        old, new = etree.XML(before[sheet.part]), etree.XML(after[sheet.part])
        cells = dict(cells_of(new))
        first = price_column(new)
        for (row, column), cell in cells_of(old):
            if len(cell) or column not in (first, first + 1):
                assert content(cells[row, column], ["r"]) == content(cell, ["r"])
        assert [float(cells[row + 1, first][0].text) for row in table.rows] == list(table.columns["mc_price"])
        rows = [content(row, ["spans"])[1] for row in new.iterfind("{*}sheetData/*")]
        assert all(content(row, ["spans"])[1] in rows for row in old.iterfind("{*}sheetData/*"))
        assert features(new) == features(old)


def features(sheet):
    kept = (item for item in sheet if etree.QName(item).localname not in ("dimension", "cols", "sheetData"))
    return sheet.nsmap, [content(item, ["ref"] if item.tag.endswith("autoFilter") else []) for item in kept]


@each_workbook
def test_old_styles_keep_their_numbers(path):
    with Package(path) as old, Package(io.BytesIO(priced(path)[0])) as new:
        styles = new.xml(new.styles_part)
        for section in old.xml(old.styles_part) if old.styles_part else ():
            assert content(styles.find(section.tag))[3][: len(section)] == content(section)[3]


@each_workbook
def test_the_output_breaks_none_of_excels_rules(path):
    check_excel_rules(parts(priced(path)[0]))


@each_workbook
def test_a_second_run_changes_no_byte(path):
    data, tables = priced(path)
    before, output, again = parts(data), io.BytesIO(), {}
    for sheet, table in tables.items():
        first = price_column(etree.XML(before[sheet.part])) - 1
        again[sheet.name] = replace(table, existing=dict(enumerate(table.columns, first)))
    with Package(io.BytesIO(data)) as package:
        patch_workbook(package, again, [["Trades"]], output)
    assert parts(output.getvalue()) == before


@each_workbook
def test_the_output_opens_in_openpyxl_if_the_source_does(path):
    try:
        names = loaded(path.read_bytes()).sheetnames
    except Exception as error:
        pytest.skip(f"openpyxl cannot open the source: {error}")
    if not names:
        pytest.skip("openpyxl finds no sheets in a strict workbook")
    assert loaded(priced(path)[0]).sheetnames == [*names, SUMMARY_SHEET]


def test_libreoffice_finds_the_results_and_the_summary_in_every_output(tmp_path):
    # That one crashes LibreOffice 7.4 before mcx has touched it.
    paths = [path for path in PATHS if path.name != "cx_SampleSparklines.xlsx"]
    for path in paths:
        (tmp_path / path.name).write_bytes(priced(path)[0])
    convert_with_libreoffice(
        [tmp_path / path.name for path in paths], CSV_OF_EACH_SHEET, tmp_path / "converted"
    )
    for path in paths:
        data, tables = priced(path)
        # LibreOffice lays a pivot table out afresh, over whatever stands beside it.
        with Package(io.BytesIO(data)) as package:
            names = [sheet.name for sheet in tables if not package.related(sheet.part, "pivotTable")]
        expected = dict.fromkeys(names, "mc_price,mc_status") | {SUMMARY_SHEET: "Trades"}
        for name, text in expected.items():
            assert text in (tmp_path / "converted" / f"{path.stem}-{name}.csv").read_text(encoding="utf-8")
