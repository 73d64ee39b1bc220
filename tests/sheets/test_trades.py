import pytest
from support.trade_files import CALL, HEADERS, TABLE, write_csv, write_xlsx

from mcx import TradeError, WorkbookError
from mcx._sheets.trades import Request, read_trades

MARKET = [["Ticker", "Spot", "Vol", "Rate"], ["XYZ", 42, 0.2, 0.1]]
SURFACE = [["Name", "Strike", "Expiry", "Vol"], ["XYZ", 40, 1, 0.2]]


def read(tmp_path, sheets, /, **request):
    return read_trades(write_xlsx(tmp_path / "a.xlsx", sheets), Request(**request))


def names(trades):
    return [table.layout.sheet.name for table in trades.tables]


def test_only_sheets_of_trades_are_read(tmp_path):
    symbols = [["Symbol", "Spot", "IV"], ["XYZ260716C00105000", 100, 0.2]]
    sheets = {"Market": MARKET, "A": TABLE, "Surface": SURFACE, "B": symbols, "mcx summary": TABLE}
    trades = read(tmp_path, sheets)
    assert names(trades) == ["A", "B"]
    assert any("'Surface' was not priced" in notice for notice in trades.notices)


def test_a_named_sheet_is_read_even_if_doubtful(tmp_path):
    assert names(read(tmp_path, {"A": TABLE, "Surface": SURFACE}, sheets=["surface"])) == ["Surface"]


@pytest.mark.parametrize(
    ("name", "cause"), [("B", "no sheet named 'B', only 'A', 'Notes'"), ("Notes", "no trades")]
)
def test_a_named_sheet_must_hold_trades(tmp_path, name, cause):
    with pytest.raises(WorkbookError, match=cause):
        read(tmp_path, {"A": TABLE, "Notes": [["Hello"]]}, sheets=[name])


def test_a_cell_beats_a_keyword_which_beats_the_settings_sheet(tmp_path):
    settings = [
        ["Our settings"],
        [],
        [None, "Name", "Value", "Help"],
        [None, "Rate", (0.03, "0%"), "The rate"],
    ]
    settings += [[None, "dividend yield", 0.01], [None, "paths", None, "How many"]]
    sheets = {"A": [HEADERS, CALL, [*CALL[:5], None, 0.2]], "Settings": settings}
    trades = read(tmp_path, sheets, keywords={"dividend_yield": 0.02}, sheets=["A"])
    columns = trades.tables[0].reading.book.columns
    assert trades.settings == {"Rate": 0.03, "dividend yield": 0.01}
    assert (columns["rate"].tolist(), columns["dividend_yield"].tolist()) == ([0.1, 0.03], [0.02, 0.02])


def test_a_setting_given_twice_is_refused(tmp_path):
    with pytest.raises(WorkbookError, match="Settings!A2 sets rate a second time"):
        read(tmp_path, {"A": TABLE, "Settings": [["rate", 0.1], ["rate", 0.2]]})


def test_a_mapped_header_must_be_on_some_sheet(tmp_path):
    sheets = {"A": TABLE, "B": [["type", "Px", "strike"], ["call", 42, 40]]}
    assert read(tmp_path, sheets, columns={"Px": "spot"}).tables[1].reading.book.columns["spot"] == [42]
    with pytest.raises(TradeError, match="'Pq'"):
        read(tmp_path, sheets, columns={"Pq": "spot"})


def test_a_row_of_units_scales_its_columns(tmp_path):
    rows = [HEADERS, [None, None, None, None, "days", "%"], ["A", "call", 42, 40, 73, 0.5, 0.2]]
    trade = read(tmp_path, {"A": rows}).tables[0].reading.book.trade(0)
    assert (trade.expiry, trade.rate) == (0.2, 0.005)


def test_the_user_is_told_of_what_was_not_read(tmp_path):
    trades = read(tmp_path, {"A": [["Valuation date", "2026-01-15"], *TABLE, ["Total"]]})
    assert "row 5 (Total)" in trades.notices[0]
    assert "A1 (Valuation date)" in trades.notices[1]


def test_a_row_with_an_unquoted_separator_fails_instead_of_being_misread(tmp_path):
    path = write_csv(tmp_path / "a.csv", [*TABLE, ["A3", "call", "1,250", 40, 0.5, 0.1, 0.2]])
    errors = read_trades(path, Request()).tables[0].reading.book.errors
    assert list(errors) == [2]
    assert "more fields than the header (8 against 7)" in errors[2][0].text
