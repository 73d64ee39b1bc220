import pytest
from support.xlsx import EXISTING, built, loaded, patched, results, tree, values

from mcx._sheets.xlsx.package import WorkbookError

TABLE = "xl/tables/table1.xml"
COLUMNS = [{"header": header} for header in ("id", "spot", "strike")]


def yellow(workbook):
    return workbook.add_format({"bg_color": "#FFFF00"})


def add_chart(workbook, sheet):
    chart = workbook.add_chart({"type": "line"})
    chart.add_series({"values": "=Book!$B$2:$B$4"})
    sheet.insert_chart("E2", chart)


def price_column(data):
    return next(cell.column_letter for cell in loaded(data)["Book"][1] if cell.value == "mc_price")


@pytest.mark.parametrize(
    ("change", "column"),
    [
        pytest.param(lambda _, sheet: sheet.write("D3", "note"), "E", id="note"),
        pytest.param(lambda _, sheet: sheet.write("E1", "side"), "F", id="gap too narrow"),
        pytest.param(lambda _, sheet: sheet.write("F2", 1), "D", id="gap wide enough"),
        pytest.param(lambda _, sheet: sheet.write("D2", '=""', None, ""), "E", id="formula with no value"),
        pytest.param(lambda _, sheet: sheet.write("D5", 12), "E", id="row beneath"),
        pytest.param(lambda _, sheet: sheet.write("D9", "far below"), "D", id="far below"),
        pytest.param(lambda book, sheet: sheet.write_blank("D2", None, yellow(book)), "E", id="styled blank"),
        pytest.param(lambda book, sheet: sheet.merge_range("D2:F3", "", book.add_format()), "G", id="merge"),
        pytest.param(lambda _, sheet: sheet.write_array_formula("E2:F3", "{=B2:C3}"), "G", id="array"),
        pytest.param(lambda _, sheet: sheet.add_table("E3:F8"), "G", id="other table"),
        pytest.param(lambda _, sheet: sheet.add_sparkline("D2", {"range": "B2:C2"}), "E", id="sparkline"),
        pytest.param(lambda _, sheet: sheet.set_column("D:E", None, None, {"hidden": 1}), "F", id="hidden"),
        pytest.param(add_chart, "M", id="chart"),
    ],
)
@pytest.mark.filterwarnings("ignore:Sparkline")
def test_results_go_in_the_first_block_clear_of_the_users_things(change, column):
    source = built(change)
    data = patched(source)
    assert price_column(data) == column
    after = loaded(data)["Book"]
    for cell in loaded(source)["Book"]._cells.values():
        if cell.value is not None and cell.data_type != "f":
            assert after[cell.coordinate].value == cell.value


def test_a_colour_that_runs_to_the_last_column_is_kept_under_the_results():
    def change(workbook, sheet):
        sheet.write_row(1, 3, [""] * (16_384 - 3), yellow(workbook))

    cell = loaded(patched(built(change)))["Book"]["D2"]
    assert (cell.value, cell.fill.fgColor.rgb) == (1.5, "FFFFFF00")


def test_columns_hidden_to_the_edge_are_revealed_only_where_results_go():
    data = patched(built(lambda _, sheet: sheet.set_column("D:XFD", 30, None, {"hidden": 1})))
    runs = [(run.get("min"), run.get("max"), run.get("hidden")) for run in tree(data).iter("{*}col")]
    assert runs == [("4", "4", None), ("5", "5", None), ("6", "16384", "1")]


def test_a_sheet_with_no_room_is_refused():
    with pytest.raises(WorkbookError, match="no room"):
        patched(built(lambda _, sheet: sheet.write_row(1, 3, [0] * (16_384 - 4))))


def test_a_table_grows_with_its_filter_and_keeps_its_totals_row():
    columns = [{"header": "id", "total_string": "Total"}, *COLUMNS[1:]]
    data = patched(built(lambda _, sheet: sheet.add_table("A1:C5", {"total_row": True, "columns": columns})))
    table = loaded(data)["Book"].tables["Table1"]
    assert (table.ref, table.autoFilter.ref, table.totalsRowCount) == ("A1:E5", "A1:E4", 1)
    assert table.column_names == values(data)[0]
    assert values(data)[4] == ["Total", None, None, None, None]


def test_a_table_grows_again_for_a_new_result():
    first = patched(built(lambda _, sheet: sheet.add_table("A1:C4", {"columns": COLUMNS})))
    data = patched(first, results(existing=EXISTING, last_column=4, mc_delta=[0.1, 0.2, 0.3]))
    assert loaded(data)["Book"].tables["Table1"].column_names[3:] == ["mc_price", "mc_status", "mc_delta"]


def test_a_table_grows_even_under_a_chart():
    def change(workbook, sheet):
        sheet.add_table("A1:C4", {"columns": COLUMNS})
        add_chart(workbook, sheet)

    assert tree(patched(built(change)), TABLE).get("ref") == "A1:E4"


def test_a_table_never_grows_into_another():
    def change(_, sheet):
        sheet.add_table("A1:C9", {"columns": COLUMNS})
        sheet.add_table("E8:F12")

    data = patched(built(change))
    assert (price_column(data), tree(data, TABLE).get("ref")) == ("G", "A1:C9")


def test_an_autofilter_and_its_hidden_name_grow():
    source = built(lambda _, sheet: sheet.autofilter("A1:C4"), sheet_name="Desk's book")
    data = patched(source, sheet_name="Desk's book")
    assert tree(data).find("{*}autoFilter").get("ref") == "A1:E4"
    assert tree(data, "xl/workbook.xml").findtext(".//{*}definedName") == "'Desk''s book'!$A$1:$E$4"


def test_an_autofilter_does_not_swallow_the_users_side_notes():
    def change(_, sheet):
        sheet.autofilter("A1:C4")
        sheet.write("E2", "note")

    assert tree(patched(built(change))).find("{*}autoFilter").get("ref") == "A1:C4"
