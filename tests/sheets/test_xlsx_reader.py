from datetime import date, datetime, time

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook
from support.trade_files import SHARED, needs_shared, replace_parts, write_sheet_xml, write_xlsx

from mcx import WorkbookError
from mcx._sheets.source import open_source
from mcx._trades.table import ErrorCell, Percent, Uncalculated


def rows_of(path):
    return open_source(path).sheets[0].rows


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        ('<c r="A1"><v>1.5E-2</v></c>', 0.015),
        ('<c r="A1" t="b"><v>0</v></c>', False),
        ('<c r="A1" t="s"><v>1</v></c>', "type"),
        ('<c r="A1" t="e"><f>NA()</f><v>#N/A</v></c>', ErrorCell("#N/A")),
        ('<c r="A1"><f>B1&lt;2</f><v>7</v></c>', 7.0),
        ('<c r="A1"><f>B1</f></c>', Uncalculated()),
        ('<c r="A1"><f>B1</f><v/></c>', Uncalculated()),
        ('<c r="A1"><f t="shared" si="0"/><v></v></c>', Uncalculated()),
        ('<c r="A1" t="str"><f>""</f><v></v></c>', None),
        ('<c r="A1" t="str"><f>B1</f><v>P&amp;L_x000A_</v></c>', "P&L\n"),
        ('<c r="A1" t="d"><v>2026-07-16T00:00:00Z</v></c>', datetime(2026, 7, 16)),
        (
            '<c r="A1" t="inlineStr"><is><r><t>a</t></r><r><t> b</t></r><rPh sb="0"><t>x</t></rPh></is></c>',
            "a b",
        ),
        ('<c r="A1" t="inlineStr"><is><t><![CDATA[a<b]]></t></is></c>', "a<b"),
        ("<c t='b' r='A1'>\n  <v>1</v>\n</c>", True),
        ('<c r="A1"><v>1,5</v></c>', "1,5"),
        ('<c r="A1" s="0"/><!-- <c r="A1"><v>1</v></c> -->', None),
    ],
)
def test_each_way_of_storing_a_cell_gives_its_value(tmp_path, stored, expected):
    cell = rows_of(write_sheet_xml(tmp_path / "a.xlsx", f'<row r="1">{stored}</row>')).get(0, {}).get(0)
    assert (cell, type(cell)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("number", "code", "expected"),
    [
        (0.25, "0.0%", Percent(0.25)),
        (0.25, 10, Percent(0.25)),
        (25, '0.0"%"', Percent(0.25)),
        (46219, "dd-mmm-yy", datetime(2026, 7, 16)),
        (46219.5, 22, datetime(2026, 7, 16, 12)),
        (46219, "[$-409]mmmm", datetime(2026, 7, 16)),
        (0.5, "hh:mm", time(12)),
        (0.5, "yyyy-mm-dd", 0.5),
        (90, '0 "days"', 90.0),
        (1250, "[Red][$USD] #,##0.00_);(0.00E+00)", 1250.0),
    ],
)
def test_a_numbers_format_says_what_it_is(tmp_path, number, code, expected):
    cell = rows_of(write_xlsx(tmp_path / "a.xlsx", {"S": [[(number, code)]]}))[0][0]
    assert (cell, type(cell)) == (expected, type(expected))


def test_dates_of_the_1904_system_are_the_same_days(tmp_path):
    sheets = {"S": [[(date(2026, 7, 16), "yyyy-mm-dd")]]}
    source = open_source(write_xlsx(tmp_path / "a.xlsx", sheets, {"date_1904": True}))
    assert source.dates_1904
    assert source.sheets[0].rows == {0: {0: datetime(2026, 7, 16)}}


def test_rows_and_cells_without_addresses_follow_those_before(tmp_path):
    xml = '<row><c/><c><v>1</v></c></row><row r="5"><c r="D5"/><c><v>2</v></c></row>'
    xml += "<row/><row><c><v>3</v></c></row>"
    assert rows_of(write_sheet_xml(tmp_path / "a.xlsx", xml)) == {0: {1: 1}, 4: {4: 2}, 6: {0: 3}}


def test_a_namespace_prefix_changes_nothing(tmp_path):
    xml = (
        '<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><x:sheetData>'
        '<x:row r="2"><x:c r="B2"><x:v>5</x:v></x:c></x:row></x:sheetData></x:worksheet>'
    )
    path = replace_parts(write_xlsx(tmp_path / "a.xlsx"), {"xl/worksheets/sheet1.xml": xml})
    assert rows_of(path) == {1: {1: 5}}


@pytest.mark.parametrize("addressed", [True, False])
def test_a_sheet_read_in_many_pieces_loses_no_cell(tmp_path, addressed):
    row = '<row r="{0}"><c r="A{0}"><v>{0}</v></c></row>' if addressed else "<row><c><v>{0}</v></c></row>"
    path = write_sheet_xml(tmp_path / "a.xlsx", "".join(map(row.format, range(1, 25_001))), "<rowBreaks/>")
    assert rows_of(path) == {number: {0: number + 1} for number in range(25_000)}


def test_a_cell_in_the_far_corner_is_just_one_more_cell(tmp_path):
    xml = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>'
    assert rows_of(write_sheet_xml(tmp_path / "a.xlsx", xml)) == {0: {0: 1}, 1_048_575: {16_383: 2}}


def test_a_cell_merged_down_rows_belongs_to_each(tmp_path):
    xml = "".join(f'<row r="{n}"><c r="A{n}"><v>{n}</v></c></row>' for n in (2, 3))
    merges = '<mergeCells><mergeCell ref="B1:B2"/></mergeCells>'
    path = write_sheet_xml(tmp_path / "a.xlsx", f'<row r="1"><c r="B1"><v>9</v></c></row>{xml}', merges)
    assert rows_of(path) == {0: {1: 9}, 1: {0: 2, 1: 9}, 2: {0: 3}}


@pytest.mark.parametrize(("other", "expected"), [(0, Uncalculated()), (3, 0)])
def test_the_zero_that_xlsxwriter_stores_for_an_unknown_value_is_not_a_value(tmp_path, other, expected):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_formula("A1", "=C1")
        sheet.write_formula("B1", "=D1", None, other)
    assert rows_of(tmp_path / "a.xlsx")[0][0] == expected


@pytest.mark.parametrize(
    "xml",
    [
        '<worksheet><sheetData><row r="1"><c r="A1"><v>1</v></c></row><row r="2"><c r="A2"><v>',
        '<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>99</v></c></row></sheetData></worksheet>',
        "not XML",
    ],
)
def test_a_damaged_sheet_is_refused_and_not_read_in_part(tmp_path, xml):
    path = replace_parts(write_xlsx(tmp_path / "a.xlsx"), {"xl/worksheets/sheet1.xml": xml})
    with pytest.raises(WorkbookError, match="damaged"):
        open_source(path)


@needs_shared
def test_every_number_and_text_of_other_programs_workbooks_is_as_calamine_reads_it():
    compared = 0
    for path in sorted((SHARED / "public").glob("*.[xo]*")):
        if "protected" in path.name:
            continue
        oracle = CalamineWorkbook.from_path(path)
        for sheet in open_source(path).sheets:
            for number, row in enumerate(
                oracle.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            ):
                for column, value in enumerate(row):
                    if isinstance(value, str | float) and value:
                        cell = sheet.rows[number][column]
                        assert (cell.replace("\r\n", "\n") if isinstance(cell, str) else cell) == value, path
                        compared += 1
    assert compared > 1000
