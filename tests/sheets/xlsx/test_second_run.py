import math

import pytest
from support.xlsx import (
    EXISTING,
    MAIN,
    SHEET,
    built,
    edited,
    loaded,
    parts,
    patched,
    resaved,
    results,
    tree,
    values,
    with_parts,
)

from mcx._sheets.xlsx.package import WorkbookError


def again(**changes):
    return results(**{"existing": EXISTING, "last_column": 4} | changes)


def with_result_headers(change):
    def build(workbook, sheet):
        sheet.write_row("D1", ["mc_price", "mc_status"])
        change(sheet)

    return built(build)


def test_a_second_run_with_the_same_results_changes_no_byte():
    columns = {"mc_price": [1e-9, math.nan, 3.0], "mc_status": ["ok", "error", "warning"]}
    first = patched(built(), results(**columns))
    assert parts(patched(first, again(**columns))) == parts(first)


def test_styles_stop_growing_when_results_alternate():
    data, counts = patched(built()), []
    for price, status in [(1e-9, "error"), (2.0, "ok")] * 3:
        data = patched(data, again(mc_price=[price] * 3, mc_status=[status] * 3))
        counts.append(len(parts(data)["xl/styles.xml"]))
    assert len(set(counts[1:])) == 1


def test_moved_columns_are_overwritten_where_they_stand_and_only_missing_ones_added():
    def move(sheet):
        sheet.insert_cols(1)
        sheet.move_range("E1:E4", cols=-4)
        sheet["E1"], sheet["E2"] = "desk", "rates"

    table = results(
        existing={0: "mc_price", 5: "mc_status"},
        last_column=5,
        mc_price=[7.0, 8.0, 9.0],
        mc_bias=[0.1, 0.2, 0.3],
        mc_status=["warning"] * 3,
    )
    assert values(patched(resaved(patched(built()), move), table))[:2] == [
        ["mc_price", "id", "spot", "strike", "desk", "mc_status", "mc_bias"],
        [7, "a", 100, 95, "rates", "warning", 0.1],
    ]


def test_a_result_that_is_no_longer_produced_is_cleared_under_its_header():
    data = patched(patched(built()), again(mc_status=["error"] * 3))
    assert [row[3] for row in values(data)] == ["mc_price", None, None, None]


@pytest.mark.parametrize("save", [lambda data: data, resaved], ids=["inline strings", "shared strings"])
@pytest.mark.parametrize("trades", [[2], [1], []])
def test_rows_that_are_no_longer_trades_lose_their_results_and_colour(save, trades):
    sheet = loaded(patched(save(patched(built())), again(rows=trades)))["Book"]
    for row in {1, 2, 3} - set(trades):
        assert [cell.value for cell in sheet[row + 1][2:]] == [94 + row, None, None]
        assert sheet.cell(row + 1, 5).fill.patternType is None


def test_stale_numbers_are_cleared_when_there_is_no_status_column():
    first = patched(built(), results(mc_price=[1.0, 2.0, 3.0]))
    data = patched(first, results(rows=[1], existing={3: "mc_price"}, mc_price=[5.0]))
    assert [row[3] for row in values(data)] == ["mc_price", 5, None, None]


def test_the_users_totals_and_notes_under_the_results_stay():
    def add(sheet):
        sheet["D5"], sheet["D6"], sheet["D7"], sheet["E8"] = "=SUM(D2:D4)", 7.5, "checked", "by the desk"

    below = [row[3:] for row in values(patched(resaved(patched(built()), add), again()))[4:]]
    assert below == [["=SUM(D2:D4)", None], [7.5, None], ["checked", None], [None, "by the desk"]]


def test_the_users_own_number_format_and_width_stay():
    def restyle(sheet):
        sheet["D2"].number_format = "$0.00"
        sheet.column_dimensions["D"].width = 33

    sheet = loaded(patched(resaved(patched(built()), restyle), again()))["Book"]
    assert (sheet["D2"].number_format, sheet.column_dimensions["D"].width) == ("$0.00", 33)


def test_a_shared_formula_outlives_the_overwritten_cell_that_held_it():
    source = with_result_headers(lambda sheet: [sheet.write(at, "=1", None, 1) for at in ("D4", "D5")])
    master = '<f t="shared" ref="D4:D5" si="0">IF(B4&lt;$C$2,1,2)</f>'
    source = edited(source, SHEET, '<c r="D4"><f>1</f>', f'<c r="D4">{master}')
    source = edited(source, SHEET, "<f>1</f>", '<f t="shared" si="0"/>')
    assert [row[3] for row in values(patched(source, again()))[3:]] == [3.5, "=IF(B5<$C$2,1,2)"]


@pytest.mark.parametrize(("cell", "kept"), [("D2", False), ("D5", True)])
def test_the_calculation_chain_goes_only_if_a_formula_in_it_is_overwritten(cell, kept):
    source = with_result_headers(lambda sheet: sheet.write(cell, "=B2"))
    source = with_parts(
        source, {"xl/chain.xml": f'<calcChain xmlns="{MAIN}"><c r="{cell}" i="1"/></calcChain>'}
    )
    link = '<Relationship Id="c" Type="relationships/calcChain" Target="chain.xml"/></Relationships>'
    source = edited(source, "xl/_rels/workbook.xml.rels", "</Relationships>", link)
    override = '<Override PartName="/xl/chain.xml" ContentType="calcChain"/></Types>'
    source = edited(source, "[Content_Types].xml", "</Types>", override)
    assert ("xl/chain.xml" in parts(patched(source, again()))) == kept


def test_an_array_formula_that_runs_into_a_result_column_is_refused():
    source = with_result_headers(lambda sheet: sheet.write_array_formula("C2:D3", "{=A2:B3}"))
    with pytest.raises(WorkbookError, match="Book!C2:D3 runs into mc_price"):
        patched(source, again())


@pytest.mark.parametrize(
    ("sheet_name", "formula", "recalculates"),
    [
        ("Book", "=SUM(D2:D4)", True),
        ("Book", "=SUM($A:$Z)", True),
        ("Book", "=SUM(2:2)", True),
        ("Book", '=INDIRECT("D"&2)', True),
        ("Book", "=B2*LOG10(C2)+G1", False),
        ("Other", "=Book!$D$2", True),
        ("Other", "=VLOOKUP(1,Book!A:E,4)", True),
        ("Other", "=SUM(Book:Other!D2)", True),
        ("Other", "='mcx summary'!B1", True),
        ("Other", "=SUM(Table1[mc_price])", True),
        ("Other", "=VLOOKUP(1,Table1[],4)", True),
        ("Other", "=SUM(Table1[spot])", False),
        ("Other", "=D2", False),
        ("Other", "=Book!B2", False),
        (None, "=Book!$D$2:$D$4", True),
        (None, "=Book!$B$2", False),
    ],
)
def test_excel_recalculates_only_if_a_formula_may_read_a_result(sheet_name, formula, recalculates):
    def change(workbook, sheet):
        sheet.add_table("A1:C4", {"columns": [{"header": header} for header in ("id", "spot", "strike")]})
        workbook.add_worksheet("Other")
        if sheet_name:
            workbook.get_worksheet_by_name(sheet_name).write("A9", formula)
        else:
            workbook.define_name("prices", formula)

    source = edited(built(change), "xl/workbook.xml", '<calcPr calcId="124519" fullCalcOnLoad="1"/>', "")
    flags = tree(patched(source), "xl/workbook.xml").findall("{*}calcPr[@fullCalcOnLoad='1']")
    assert len(flags) == recalculates
