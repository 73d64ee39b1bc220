import io

import pytest
from support.xlsx import SHEET, built, edited, parts, patched, values, with_parts

from mcx._sheets.xlsx import archive
from mcx._sheets.xlsx.package import Package, WorkbookError

WORKBOOK = "xl/workbook.xml"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (built()[:2000], "truncated"),
        (with_parts(built(), {"_rels/.rels": None}), "not an .xlsx"),
        (with_parts(built(), {WORKBOOK: b"<document/>"}), "not a workbook"),
        (with_parts(built(), {WORKBOOK: b"<workbook>"}), "not valid XML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_workbook_is_refused_with_its_cause(data, cause):
    with pytest.raises(WorkbookError, match=cause):
        Package(io.BytesIO(data))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("part", [WORKBOOK, SHEET])
def test_a_part_that_declares_entities_is_refused(part, encoding):
    text = parts(built())[part].decode().replace("?>", '?><!DOCTYPE x [<!ENTITY a "b">]>', 1)
    with pytest.raises(WorkbookError, match="entities"):
        patched(with_parts(built(), {part: text.encode(encoding)}))


def test_a_workbook_over_the_size_limit_is_refused_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(archive, "MAX_UNCOMPRESSED_BYTES", 2**20)
    with pytest.raises(WorkbookError, match="unpacks to 3 MB; the limit is 1 MB"):
        Package(io.BytesIO(with_parts(built(), {"padding.bin": bytes(3 * 2**20)})))


def test_a_sheet_that_is_cut_short_is_refused():
    with pytest.raises(WorkbookError, match="cut short"):
        patched(with_parts(built(), {SHEET: parts(built())[SHEET].partition(b"</sheetData>")[0]}))


def test_sheets_are_found_through_relationships_and_not_by_name():
    data = edited(built(), "xl/_rels/workbook.xml.rels", "worksheets/sheet1.xml", "/odd/Place.xml")
    data = edited(data, "[Content_Types].xml", SHEET, "odd/Place.xml")
    data = with_parts(data, {SHEET: None, "odd/Place.xml": parts(data)[SHEET]})
    assert values(patched(data))[1] == ["a", 100, 95, 1.5, "ok"]


def test_hidden_sheets_are_listed_and_the_date_system_is_reported():
    data = built(lambda workbook, _: workbook.add_worksheet("Old").hide())
    with Package(io.BytesIO(edited(data, WORKBOOK, "<workbookPr", '<workbookPr date1904="true"'))) as opened:
        assert [sheet.name for sheet in opened.sheets] == ["Book", "Old"]
        assert opened.dates_1904


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-1"])
def test_a_sheet_in_another_encoding_keeps_its_text(encoding):
    text = parts(built())[SHEET].decode().replace("UTF-8", encoding)
    text = text.replace('<c r="B2"><v>100</v>', '<c r="B2" t="inlineStr"><is><t>Zürich</t></is>')
    assert values(patched(with_parts(built(), {SHEET: text.encode(encoding)})))[1][1:4] == ["Zürich", 95, 1.5]
