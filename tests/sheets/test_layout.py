import pytest
from support.trade_files import CALL, HEADERS, PUT, TABLE

from mcx._sheets.header_rows import namer
from mcx._sheets.layout import find_tables
from mcx._sheets.sheet import Sheet
from mcx._trades.table import ErrorCell, Uncalculated

WITH_QUANTITY = [[*HEADERS, "qty"], [*CALL, 10], [*PUT, 5]]


def tables_in(rows, columns=None, given=()):
    cells = {
        number: {
            at: float(cell) if type(cell) is int else cell for at, cell in enumerate(row) if cell is not None
        }
        for number, row in enumerate(rows)
    }
    return find_tables(Sheet("S", cells), namer(columns or {}), given)


def test_a_table_is_found_under_titles_and_labels_at_any_offset():
    above = [
        ["Equity options"],
        ["Strike", 100, "Expiry", 1, "Spot", 90],
        [],
        [None, None, "Contract", None, "Market"],
    ]
    (table,) = tables_in(above + [[None, None, *row] for row in TABLE])
    assert (table.header.number, table.headers, table.rows) == (4, HEADERS, [5, 6])
    assert table.address(1, 2) == "E7"


@pytest.mark.parametrize(
    "row",
    [
        ["Total", None, None, None, None, None, None, 15],
        ["Total", None, "84", "80", "1.0", "0.2", "0.4", "15"],
        [None, "Grand total:", None, None, None, None, None, Uncalculated()],
        ["Puts subtotal", None, 42, 40, None, None, None, 5],
        [None, "Total put", 42, 40, None, None, None, 5],
        ["Summe", None, None, None, None, None, None, 15],
        [None, None, None, None, None, None, None, 15],
        ["Spots as of the close on 15 January"],
        ["Prepared by", "The desk"],
        [None, "The put is hedged with the call"],
        [None, None, "1) Spots are from the close"],
        ["Calls"],
        ["-----"] * 8,
        [None, None, "USD", "USD", "-", "pa", "pa"],
    ],
    ids=str,
)
def test_totals_notes_and_headings_are_listed_but_are_not_trades(row):
    (table,) = tables_in([*WITH_QUANTITY, row, WITH_QUANTITY[1]])
    assert (table.rows, table.skipped) == ([1, 2, 4], [3])


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize(
    "row",
    [
        ["A3"],
        [3],
        [None, "put"],
        ["alpha", None, 42, 40],
        ["Total", "call", 42, 40, 0.5, 0.1, 0.2, 1],
        ["Total SA", "cal", 42, 40, 0.5, 0.1, 0.2, 1],
        ["alpha", "kall", "x", "y"],
        ["alpha", None, ErrorCell("#N/A"), Uncalculated()],
    ],
    ids=str,
)
def test_a_trade_with_missing_or_odd_cells_is_still_a_trade(row, gap):
    (table,) = tables_in([*WITH_QUANTITY, *[[]] * gap, row])
    assert table.rows == [1, 2, 3 + gap]


def test_a_total_may_have_its_label_beside_the_table():
    (table,) = tables_in([*([None, *row] for row in TABLE), ["Total", None, None, 84, 80]])
    assert (table.rows, table.skipped) == ([1, 2], [3])


def test_blank_rows_repeated_headers_and_stale_results_are_passed_over():
    headers = [*HEADERS, "mc_price"]
    (table,) = tables_in([headers, CALL, [], [" "], headers, [*[None] * 7, 4.7], PUT])
    assert (table.rows, table.skipped, table.results) == ([1, 6], [], {7: "mc_price"})


def test_other_headers_further_down_start_another_table():
    first, second = tables_in([*TABLE, [], HEADERS[::-1], CALL[::-1]])
    assert (first.rows, second.rows, second.headers) == ([1, 2], [5], HEADERS[::-1])


def test_market_data_above_and_beneath_are_not_trades():
    market = [["Underlying", None, "Spot", "Vol"], ["XYZ", None, 42, 0.2]]
    (table,) = tables_in([*market, [], *TABLE, [], *market])
    assert (table.rows, table.skipped) == ([4, 5], [7, 8])


def test_a_table_goes_on_past_a_blank_column_but_not_into_its_neighbour():
    headers = ["type", "strike", "expiry", None, "spot", "vol", None, "Ticker", "Spot"]
    (table,) = tables_in([headers, ["call", 40, 1, None, 42, 0.2, None, "X", 1], [*[None] * 7, "Y", 2]])
    assert (table.header.span, table.rows) == (range(6), [1])


def test_a_row_of_units_is_kept_for_the_parser():
    (table,) = tables_in([HEADERS, [None, None, "USD", "-", "(days)", "% p.a.", "%"], CALL])
    assert (table.rows, table.units) == ([2], {4: "days", 5: "%", 6: "%"})


def test_mapped_headers_and_given_inputs_count_towards_a_header():
    rows = [["Name", "Px"], ["A1", 42]]
    assert not tables_in(rows)
    assert tables_in(rows, {"px": "spot"})[0].rows == [1]
    assert tables_in([["strike"], [40], [45]], given=["spot"])[0].rows == [1, 2]
