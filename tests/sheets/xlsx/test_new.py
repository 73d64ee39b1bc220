import io
from datetime import date, datetime, time, timedelta

import pytest
from support.xlsx import HEADERS, TRADES, loaded, parts, results, values
from support.xlsx_rules import check_excel_rules

from mcx._sheets.xlsx.content import SUMMARY_SHEET, Grid
from mcx._sheets.xlsx.new import new_workbook
from mcx._sheets.xlsx.package import WorkbookError


def made(grids, tables=None):
    output = io.BytesIO()
    new_workbook(grids, tables or {}, [["Trades", 3]], output)
    check_excel_rules(parts(output.getvalue()))
    return output.getvalue()


def test_a_grid_gets_its_results_under_one_frozen_header():
    data = made([Grid("Book", [["Title"], HEADERS, *TRADES])], {"Book": results([2, 3, 4], header_row=1)})
    sheet = loaded(data)["Book"]
    assert values(data)[1:3] == [[*HEADERS, "mc_price", "mc_status"], ["a", 100, 95, 2.5, "ok"]]
    assert (sheet.freeze_panes, sheet["A2"].font.bold, sheet["D2"].font.bold) == ("A3", True, True)


def test_columns_fit_their_cells_but_not_a_title():
    sheet = loaded(made([Grid("Book", [["A long title " * 3], ["id", "comment"], ["a", "x" * 30]])]))["Book"]
    assert sheet.column_dimensions["A"].width < 15 < 30 < sheet.column_dimensions["B"].width


def test_old_results_in_a_grid_are_overwritten():
    grid = Grid("Book", [["mc_price", "id"], [9.0, "a"], [9.0]])
    table = results([1], {0: "mc_price"}, last_column=1, mc_price=[1.0])
    assert values(made([grid], {"Book": table})) == [["mc_price", "id"], [1, "a"], [None, None]]


def test_every_kind_of_cell_comes_back_as_it_went_in():
    row = [
        "007",
        "=A1",
        0.1,
        7,
        True,
        datetime(2026, 7, 16, 9, 30),
        time(9, 30),
        timedelta(hours=30),
        None,
        "é",
    ]
    assert values(made([Grid("Book", [row])])) == [row]


def test_what_excel_cannot_hold_as_a_number_is_text():
    row = [date(1850, 1, 2), 10**20 + 1, float("inf")]
    assert values(made([Grid("Book", [row])])) == [["1850-01-02", "100000000000000000001", "inf"]]


def test_sheet_names_are_made_legal_and_distinct():
    names = ["a/b", "A:B", "x" * 40, "x" * 41, "", 'R&D "1"', SUMMARY_SHEET]
    data = made([Grid(name, [[1]]) for name in names], {"A:B": results()})
    expected = ["a_b", "A_B (2)", "x" * 31, "x" * 27 + " (2)", "Sheet", 'R&D "1"', SUMMARY_SHEET]
    assert loaded(data).sheetnames == expected
    assert values(data, "A_B (2)")[0][3] == "mc_price"


def test_a_grid_too_large_for_a_sheet_is_refused():
    with pytest.raises(WorkbookError, match="at most 1,048,576 rows"):
        made([Grid("Book", [()] * 1_048_577)])
