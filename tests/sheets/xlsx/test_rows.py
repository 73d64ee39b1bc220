import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape
from support.xlsx import (
    MAIN,
    built,
    edited,
    loaded,
    parts,
    patched,
    results,
    tree,
    values,
    with_parts,
    with_rows,
)
from support.xlsx_rules import cells_of

from mcx._sheets.xlsx import package
from mcx._sheets.xlsx.markup import Markup
from mcx._sheets.xlsx.package import WorkbookError
from mcx._sheets.xlsx.references import MAX_COLUMNS, column_index, column_letters

PRICED = [[1, 2, 3, "mc_price", "mc_status"], [4, None, 6, 1.5, "ok"]]


def test_results_stand_beside_their_trades():
    assert values(patched(built())) == [
        ["id", "spot", "strike", "mc_price", "mc_status"],
        ["a", 100, 95, 1.5, "ok"],
        ["b", 101, 96, 2.5, "ok"],
        ["c", 102, 97, 3.5, "ok"],
    ]


@pytest.mark.parametrize(
    "rows",
    [
        "<row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row><row><c><v>4</v></c><c/><c><v>6</v></c></row>",
        """<row ht='20' r='1'><c t='n' r='A1'><v>1</v></c><c><v>2</v></c><c r = "C1"><v>3</v></c ></row >
           <row>\n<c r="A2"><v>4</v></c>\n<c s="0" r="C2"><v>6</v></c>\n<c s="0" />\n</row>""",
        """<row r="1"><c r="A1"><v>1</v></c><c r="B1"><v>2</v></c><c r="C1"><v>3</v></c></row>
           <!-- <row r="2"></row></sheetData> -->
           <row r="2"><c r="A2"><v><![CDATA[4]]></v></c><c r="C2"><v>6</v></c></row>""",
    ],
    ids=["no references", "odd spacing and quotes", "comments"],
)
@pytest.mark.parametrize("chunk_bytes", [7, 2**19])
def test_any_valid_spelling_of_rows_is_patched_alike(rows, chunk_bytes, monkeypatch):
    monkeypatch.setattr(package, "_CHUNK_BYTES", chunk_bytes)
    assert values(patched(with_rows(rows), results(rows=[1]))) == PRICED


def test_a_rows_extensions_stay_after_its_cells():
    row = tree(patched(with_rows('<row r="1"><c r="A1"/><extLst><ext/></extLst></row>'))).find("*/{*}row")
    assert [element.get("r") for element in row] == ["A1", "D1", "E1", None]


def test_new_cells_take_the_sheets_namespace_prefix():
    rows = '<x:row r="2"><x:c r="A2"><x:v>4</x:v></x:c><x:c r="C2"><x:v>6</x:v></x:c></x:row>'
    data = patched(with_rows(rows, "x:"), results(rows=[1]))
    assert all(element.tag.startswith(f"{{{MAIN}}}") for element in tree(data).iter())
    assert values(data)[1] == PRICED[1]


@pytest.mark.parametrize("rows", ["", '<row r="3"/>', '<row r="9"><c r="A9"><v>1</v></c></row>'])
def test_absent_rows_are_made_in_order(rows):
    column = [row[3] for row in values(patched(with_rows(rows), results(rows=[1, 2, 4])))]
    assert column[:5] == ["mc_price", 1.5, 2.5, None, 4.5]


def test_rows_out_of_order_are_refused():
    with pytest.raises(WorkbookError, match="out of order"):
        patched(with_rows('<row r="2"/><row r="1"/>'))


def test_the_dimension_and_spans_cover_the_new_cells():
    sheet = tree(patched(built()))
    assert sheet.find("{*}dimension").get("ref") == "A1:E4"
    assert [row.get("spans") for row in sheet.iter("{*}row")] == [None] * 4


def test_a_strict_workbook_gets_only_strict_names():
    strict = {
        MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        "http://schemas.openxmlformats.org/officeDocument/2006/": "http://purl.oclc.org/ooxml/officeDocument/",
    }
    content = parts(built())
    for old, new in strict.items():
        content = {name: data.replace(old.encode(), new.encode()) for name, data in content.items()}
    data = patched(with_parts(built(), content))
    assert not any(old.encode() in part for old in strict for part in parts(data).values())
    assert dict(cells_of(tree(data)))[2, 4].findtext("{*}v") == "1.5"


def test_a_workbook_without_styles_gets_them():
    data = with_parts(with_rows(""), {"xl/styles.xml": None})
    data = edited(
        data, "[Content_Types].xml", '<Override PartName="/xl/styles.xml"', '<Default Extension="x"'
    )
    assert loaded(patched(data))["Book"]["D2"].number_format == "#,##0.0000"


def test_numbers_that_are_not_finite_leave_the_cell_empty():
    table = results(mc_price=[math.nan, math.inf, 1.0], mc_delta=[math.nan, None, "1;2"])
    assert [row[3:] for row in values(patched(built(), table))[1:]] == [
        [None, None],
        [None, None],
        [1, "1;2"],
    ]


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=3))
def test_numbers_keep_every_bit(numbers):
    cells = dict(cells_of(tree(patched(built(), results(mc_price=numbers, mc_paths=numbers)))))
    for column in (4, 5):
        assert [float(cells[row, column].findtext("{*}v")) for row in (2, 3, 4)] == numbers


@pytest.mark.parametrize(
    "text",
    ["=1+1", "007", " padded ", "<b> & {0} %s", "bell\x07\x00", "a\r\nb", "_x0041_", "\ud800\uffff", "é😀"],
)
def test_text_stays_the_same_text(text):
    cell = dict(cells_of(tree(patched(built(), results(mc_message=[text, None, None])))))[2, 4]
    assert cell.get("t") == "inlineStr"
    assert unescape(cell.findtext("{*}is/{*}t")) == text


@pytest.mark.parametrize("letter", ["x", "😀"])
def test_text_is_cut_to_what_a_cell_holds(letter):
    text = values(patched(built(), results(mc_message=[letter * 40_000, None, None])))[1][3]
    assert len(text.encode("utf-16-le")) // 2 == 32_767
    assert text.endswith("…")


def test_thousands_of_rows_keep_their_own_results(monkeypatch):
    monkeypatch.setattr(package, "_CHUNK_BYTES", 5000)
    rows = "".join(f"<row><c><v>{row}</v></c></row>" for row in range(4300))
    cells = dict(cells_of(tree(patched(with_rows(rows), results(rows=range(1, 4300, 2))))))
    prices = {
        row - 1: float(cell[0].text) for (row, column), cell in cells.items() if column == 4 and row > 1
    }
    assert prices == {row: row + 0.5 for row in range(1, 4300, 2)}


def test_column_letters_agree_with_openpyxl():
    for column in range(MAX_COLUMNS):
        assert column_letters(column) == get_column_letter(column + 1)
        assert column_index(column_letters(column)) == column


@pytest.mark.parametrize("limit", [0, 1, 25, 26, 27, 51, 52, 701, 702, 730, MAX_COLUMNS - 1])
def test_the_quick_look_at_a_block_finds_exactly_the_cells_from_a_column_on(limit):
    for column in [*range(800), MAX_COLUMNS - 2, MAX_COLUMNS - 1]:
        assert Markup("").may_reach(f'<c r="{column_letters(column)}7"/>', limit) == (column >= limit)
