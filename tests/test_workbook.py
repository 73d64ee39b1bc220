import csv
import math
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from support.trade_files import (
    CALL,
    HEADERS,
    PRICES,
    PUT,
    SHARED,
    TABLE,
    needs_shared,
    write_csv,
    write_xlsx,
)

import mcx
from mcx import _workbook


def assert_priced(frame, prices=PRICES):
    assert ((frame.mc_price - prices).abs() <= 4.5 * frame.mc_std_error + 1e-6).all()


def summary_of(path):
    rows = openpyxl.load_workbook(path)["mcx summary"].iter_rows(values_only=True)
    return [[cell for cell in row if cell is not None] for row in rows]


def test_the_frame_holds_the_trades_and_their_prices_and_no_file_is_written(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"A": [["Title"], [], *TABLE, ["Total"]]})
    frame = mcx.price_workbook(path)
    assert frame[HEADERS].to_numpy().tolist() == [CALL, PUT]
    assert_priced(frame)
    assert list(tmp_path.iterdir()) == [path]


def test_the_frame_is_the_one_that_the_accessor_gives(tmp_path):
    path = write_csv(tmp_path / "a.csv", [*TABLE, [*CALL[:-1], 0.3]])
    pd.testing.assert_frame_equal(mcx.price_workbook(path), pd.read_csv(path).mc.price())


def test_a_continental_file_gives_a_frame_of_numbers(tmp_path):
    (tmp_path / "a.csv").write_text("id;type;spot;strike;expiry;rate;vol\n007;call;42,00;40;0,5;10 %;0,2\n")
    frame = mcx.price_workbook(tmp_path / "a.csv")
    assert frame[HEADERS].to_numpy().tolist() == [["007", *CALL[1:]]]


def test_several_sheets_are_one_frame_with_a_sheet_column(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"A": [HEADERS, CALL], "B": [[*HEADERS, "desk"], [*PUT, "x"]]})
    frame = mcx.price_workbook(path)
    assert list(frame.columns[:10]) == ["sheet", *HEADERS, "desk", "mc_price"]
    assert frame.sheet.tolist() == ["A", "B"]
    assert_priced(frame)
    assert "sheet" not in mcx.price_workbook(path, sheet="B")


@pytest.mark.parametrize("target", ["b.xlsx", "b.xlsm", "b.csv", "b.tsv"])
@pytest.mark.parametrize("source", ["a.xlsx", "a.csv"])
def test_pricing_any_output_again_gives_the_same_prices_and_no_new_columns(tmp_path, source, target):
    headers = [*HEADERS[:-1], "vol (%)"]
    if source == "a.csv":
        write_csv(tmp_path / source, [headers, [*CALL[:-1], "20%"], [*PUT[:-1], 20]])
    else:
        write_xlsx(tmp_path / source, {"A": [headers, [*CALL[:-1], (0.2, "0%")], [*PUT[:-1], 20]]})
    first = mcx.price_workbook(tmp_path / source, tmp_path / target)
    again = mcx.price_workbook(tmp_path / target, tmp_path / target)
    assert_priced(first)
    pd.testing.assert_frame_equal(again, first)
    pd.testing.assert_frame_equal(mcx.price_workbook(tmp_path / target), first)


@pytest.mark.parametrize("write", [write_csv, lambda path, rows: write_xlsx(path, {"A": rows})])
def test_stacked_tables_each_get_their_results_under_headers(tmp_path, write):
    path = write(tmp_path / "a", [HEADERS, CALL, [], ["desk", *HEADERS[::-1]], ["x", *PUT[::-1]]])
    first = mcx.price_workbook(path, path)
    assert_priced(first)
    pd.testing.assert_frame_equal(mcx.price_workbook(path, path), first)
    mcx.price_workbook(path, tmp_path / "b.xlsx")
    column = [cell.value for cell in openpyxl.load_workbook(tmp_path / "b.xlsx").worksheets[0]["I"]]
    assert column == ["mc_price", first.mc_price[0], None, "mc_price", first.mc_price[1]]


def test_an_error_cell_of_an_xls_file_still_fails_its_row_in_the_new_workbook(tmp_path):
    mcx.price_workbook(Path(__file__).parent / "sheets" / "data" / "trades.xls", tmp_path / "b.xlsx")
    assert "G2: vol is #N/A" in mcx.price_workbook(tmp_path / "b.xlsx").mc_message[0]


def test_text_in_a_csv_file_made_from_a_workbook_is_not_a_formula(tmp_path):
    sheets = {"A": [[*HEADERS, "note"], [*CALL, "=1+1"]]}
    mcx.price_workbook(
        write_xlsx(tmp_path / "a.xlsx", sheets, {"strings_to_formulas": False}), tmp_path / "b.csv"
    )
    assert pd.read_csv(tmp_path / "b.csv").note[0] == " =1+1"


def test_the_summary_counts_lists_and_adds_up(tmp_path):
    rows = [[*HEADERS, "qty"], [*CALL, 10], [*PUT, -5], ["A3", "call", 42, 40, 0.5, 0.1, "high", 1]]
    path = write_xlsx(tmp_path / "a.xlsx", {"A": rows})
    frame = mcx.price_workbook(path, path, seed=7, valuation_date="2026-01-15")
    summary = {row[0]: row[1:] for row in summary_of(path) if row}
    assert (summary["ok"], summary["warning"], summary["error"]) == ([2], [0], [1])
    assert summary["Total value"] == [pytest.approx(10 * frame.mc_price[0] - 5 * frame.mc_price[1])]
    assert summary["Standard error"] == [pytest.approx(math.hypot(*frame.mc_std_error[:2] * [10, 5]))]
    assert summary["A"] == [4, "A3", frame.mc_message[2]]
    assert summary["seed"] == ["7", "keyword"]
    assert str(summary["Valuation date"][0]).startswith("2026-01-15")
    assert (summary["mcx version"], summary["Format version"]) == ([mcx.__version__], [1])


def test_the_errors_of_rows_that_share_a_stream_add_up_in_full(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"A": [HEADERS, CALL], "B": [HEADERS, CALL]})
    frame = mcx.price_workbook(path, path)
    assert ["Standard error", pytest.approx(frame.mc_std_error.sum())] in summary_of(path)


def test_the_summary_has_position_greeks_by_underlying(tmp_path):
    rows = [[*HEADERS, "qty", "underlying"], [*CALL, 10, "X"], [*PUT, -5, "Y"]]
    frame = mcx.price_workbook(write_csv(tmp_path / "a.csv", rows), tmp_path / "b.xlsx", greeks="delta")
    delta, error = -5 * frame.mc_delta[1], 5 * frame.mc_delta_error[1]
    assert ["Y", "delta", pytest.approx(delta), pytest.approx(error)] in summary_of(tmp_path / "b.xlsx")


@pytest.mark.parametrize(
    ("output", "cause"), [("none/b.csv", "no such file or folder"), ("b.pdf", "must end in")]
)
def test_an_output_that_cannot_be_written_is_refused_before_pricing(tmp_path, monkeypatch, output, cause):
    monkeypatch.setattr(_workbook, "run_book", lambda *_: pytest.fail("the run was started"))
    with pytest.raises(mcx.WorkbookError, match=cause):
        mcx.price_workbook(write_csv(tmp_path / "a.csv"), tmp_path / output)


def test_a_file_that_the_user_saves_during_the_run_is_not_overwritten(tmp_path, monkeypatch):
    path, run_book = write_csv(tmp_path / "a.csv"), _workbook.run_book

    def save_and_run(*args):
        path.write_text("edited")
        return run_book(*args)

    monkeypatch.setattr(_workbook, "run_book", save_and_run)
    with pytest.raises(mcx.WorkbookError, match="changed while"):
        mcx.price_workbook(path, path)
    assert path.read_text() == "edited"


@needs_shared
def test_the_messy_samples_give_their_prices_or_name_their_faults(tmp_path):
    with (SHARED / "messy" / "expected.csv").open() as stream:
        lines = list(csv.DictReader(stream))
    frames = {}
    for name in {line["file"] for line in lines}:
        path = shutil.copyfile(SHARED / "messy" / name, tmp_path / name)
        frames[name] = mcx.price_workbook(path, path)
        pd.testing.assert_frame_equal(mcx.price_workbook(path), frames[name])
        assert len(frames[name]) == sum(line["file"] == name for line in lines)
    for line in lines:
        row = frames[line["file"]].iloc[int(line["trade"]) - 1]
        if line["reference"]:
            assert abs(row.mc_price - float(line["reference"])) <= 4.5 * row.mc_std_error + 1e-7, line
        else:
            assert (row.mc_status, line["message_names"] in row.mc_message) == ("error", True), line


def test_a_sheet_given_by_position_is_refused_and_not_taken_for_every_sheet(tmp_path):
    with pytest.raises(mcx.WorkbookError, match="no sheet named '0'"):
        mcx.price_workbook(write_xlsx(tmp_path / "a.xlsx"), sheet=0)
