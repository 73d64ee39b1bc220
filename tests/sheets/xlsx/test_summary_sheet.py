import io
from datetime import date, datetime

import pytest
from support.xlsx import built, edited, loaded, parts, patched, tree, values

from mcx._sheets.xlsx.content import SUMMARY_SHEET, Styled
from mcx._sheets.xlsx.package import WorkbookError


def test_the_summary_comes_last_so_that_local_names_keep_their_sheets():
    def change(workbook, _):
        workbook.add_worksheet("Market").print_area("A1:B2")

    workbook = loaded(patched(built(change)))
    assert workbook.sheetnames == ["Book", "Market", SUMMARY_SHEET]
    assert workbook["Market"].print_area == "'Market'!$A$1:$B$2"


def test_the_files_properties_list_the_summary_among_the_sheets():
    properties = tree(patched(built(lambda _, sheet: sheet.print_area("A1:C4"))), "docProps/app.xml")
    titles = properties.find("{*}TitlesOfParts/*")
    assert [title.text for title in titles] == ["Book", SUMMARY_SHEET, "Book!Print_Area"]
    assert (titles.get("size"), [count.text for count in properties.iter("{*}i4")]) == ("3", ["2", "1"])


def test_an_old_summary_is_replaced_where_it_stands_with_all_that_hung_on_it():
    def change(workbook, _):
        old = workbook.add_worksheet("MCX Summary")
        old.write("C9", "old")
        old.write_comment("C9", "a comment")
        old.activate()
        workbook.add_worksheet("Last")

    data = patched(built(change), summary=[["new"]])
    assert loaded(data).sheetnames == ["Book", "MCX Summary", "Last"]
    assert values(data, "MCX Summary") == [["new"]]
    assert loaded(data)["MCX Summary"].sheet_view.tabSelected
    assert not [name for name in parts(data) if "comments" in name or "vml" in name]


def test_trades_on_the_summary_sheet_are_refused():
    with pytest.raises(WorkbookError, match="replaced on each run"):
        patched(built(sheet_name=SUMMARY_SHEET), sheet_name=SUMMARY_SHEET)


def test_summary_cells_keep_their_kinds_and_take_their_styles():
    row = [Styled("Total", "label"), Styled(1234.5, "amount"), Styled(2e-9, "number"), "=A1", float("nan"), 3]
    label, amount, tiny, text, empty, _ = loaded(patched(built(), summary=[row]))[SUMMARY_SHEET][1]
    assert label.font.bold
    assert (amount.value, amount.number_format, tiny.number_format) == (1234.5, "#,##0.00", "0.0E+00")
    assert (text.value, text.data_type, text.quotePrefix, empty.value) == ("=A1", "s", True, None)


def test_a_header_lines_up_with_what_is_under_it():
    rows = [[Styled("Row", "header"), Styled("Value", "header")], [7, Styled(1.5, "amount")]]
    sheet = loaded(patched(built(), summary=rows))[SUMMARY_SHEET]
    assert [sheet[cell].alignment.horizontal for cell in ("A1", "A2", "B1")] == [None, "left", "right"]


@pytest.mark.parametrize("date1904", ["0", "1"])
def test_a_date_is_the_same_day_in_either_date_system(date1904):
    source = edited(built(), "xl/workbook.xml", "<workbookPr", f'<workbookPr date1904="{date1904}"')
    assert values(patched(source, summary=[[date(2026, 7, 16)]]), SUMMARY_SHEET) == [[datetime(2026, 7, 16)]]


@pytest.mark.parametrize(("macros", "kept"), [(None, True), (True, True), (False, False)])
def test_macros_stay_unless_the_copy_is_to_be_an_xlsx(macros, kept):
    source = built(lambda workbook, _: workbook.add_vba_project(io.BytesIO(b"macros"), is_stream=True))
    content = parts(patched(source, macros=macros))
    assert (content.get("xl/vbaProject.bin") == b"macros") == kept
    assert (b"macroEnabled" in content["[Content_Types].xml"]) == kept
