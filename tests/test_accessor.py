from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcx
from mcx._frames import table_of
from mcx._trades.read import read_table

# Black and Scholes's prices for the rows of `trades`.
EXACT = [5.4240354, 21.60831423, 8.18555369]
REFERENCES = Path(__file__).parents[2] / "shared" / "references"


@pytest.fixture
def trades():
    return pd.DataFrame(
        {
            "id": ["A1", "A2", "A3"],
            "type": ["call", "put", "call"],
            "spot": [100, 1250.5, 48.2],
            "strike": [105, 1200, 50],
            "valuation_date": "2026-01-15",
            "expiry": ["2026-07-16", "2026-04-16", "2027-01-15"],
            "rate": [0.04, 0.035, 0.045],
            "dividend_yield": [0.015, 0.02, None],
            "vol": [0.25, 0.18, 0.42],
        }
    )


def test_results_follow_the_callers_columns_and_the_frame_is_unchanged(trades):
    trades["vol"] *= 100
    before = trades.copy(deep=True)
    priced = trades.mc.price()
    pd.testing.assert_frame_equal(trades, before)
    pd.testing.assert_frame_equal(priced[trades.columns], before)
    assert list(priced.columns[len(trades.columns) :]) == [
        f"mc_{name}"
        for name in (
            "price",
            "std_error",
            "bias",
            "ci_low",
            "ci_high",
            "closed_form",
            "paths",
            "method",
            "status",
            "message",
        )
    ]
    assert (abs(priced.mc_price - EXACT) <= 4.5 * priced.mc_std_error + 1e-7).all()
    assert set(priced.mc_status) == {"ok"}
    assert set(priced.mc_message) == {"vol was read as percent"}


def with_dates(frame, convert):
    return frame.assign(expiry=convert(pd.to_datetime(frame.expiry)))


CONVERSIONS = {
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow": lambda frame: (
        pytest.importorskip("pyarrow")
        and with_dates(frame, lambda days: days).convert_dtypes(dtype_backend="pyarrow")
    ),
    "categorical": lambda frame: frame.astype("category"),
    "object": lambda frame: frame.astype(object).assign(dividend_yield=[0.015, 0.02, pd.NA]),
    "text": lambda frame: frame.astype("string"),
    "sparse": lambda frame: frame.astype({"dividend_yield": "Sparse[float]"}),
    "datetime": lambda frame: with_dates(frame, lambda days: days),
    "zoned": lambda frame: with_dates(frame, lambda days: days.dt.tz_localize("Asia/Tokyo")),
    "date": lambda frame: with_dates(frame, lambda days: days.dt.date),
    "period": lambda frame: with_dates(frame, lambda days: days.dt.to_period("D")),
    "timedelta": lambda frame: with_dates(frame, lambda days: days - pd.Timestamp(date(2026, 1, 15))),
    "repeated index": lambda frame: frame.set_axis(pd.Index(["x", "x", "y"], name="position")),
    "id as index": lambda frame: frame.set_index(["id", "type"]),
    "odd labels": lambda frame: pd.concat(
        [frame, pd.DataFrame(np.ones((3, 3)), columns=[7, "note", "note"])], axis=1
    ),
    "two header rows": lambda frame: pd.concat({"book": frame}, axis=1),
}


@pytest.mark.parametrize("conversion", CONVERSIONS)
def test_no_dtype_index_or_label_changes_a_price(trades, conversion):
    frame = CONVERSIONS[conversion](trades)
    priced = frame.mc.price(paths=2048)
    assert priced["mc_price"].tolist() == trades.mc.price(paths=2048).mc_price.tolist()
    pd.testing.assert_frame_equal(priced.iloc[:, : frame.shape[1]], frame)


def test_a_bad_row_has_empty_numbers_and_stops_no_other(trades):
    priced = trades.rename(columns={"vol": "IV"}).assign(IV=[0.25, -0.18, 0.42]).mc.price()
    assert priced.mc_status.tolist() == ["ok", "error", "ok"]
    assert priced.mc_message.tolist() == ["", "Under 'IV', vol is -0.18: it must be 0 or more", ""]
    assert priced.mc_price.isna().tolist() == priced.mc_paths.isna().tolist() == [False, True, False]
    assert priced.mc_paths.dtype == "Int64"


def test_a_message_names_all_that_is_missing_and_how_to_supply_it(trades):
    message = trades.drop(columns="rate").rename(columns={"spot": "Price"}).mc.price().mc_message[0]
    assert all(part in message for part in ("spot=", "rate=", "'Price'"))


def test_a_lone_missing_input_is_placed_under_its_header(trades):
    message = trades.rename(columns={"strike": "K"}).assign(K=[105, None, 50]).mc.price().mc_message[1]
    assert message.startswith("Under 'K', strike")


def test_a_second_run_overwrites_results_where_they_stand_and_clears_stale_ones(trades):
    first = trades.mc.price(paths=2048).assign(mc_delta=0.5)
    moved = first[["mc_price", *first.columns.drop("mc_price")]].assign(mc_price="old")
    second = moved.mc.price(paths=2048)
    assert list(second.columns) == list(moved.columns)
    assert second.mc_price.tolist() == first.mc_price.tolist()
    assert second.mc_delta.isna().all()


def test_value_is_price_times_position_signed_once(trades):
    priced = trades.assign(Qty=[10, -5, 2], Side=["Buy", "Sell", "Sell"]).mc.price(multiplier=100)
    assert priced.mc_value.tolist() == pytest.approx((priced.mc_price * [1000, -500, -200]).tolist())


def test_columns_and_ignore_take_any_label(trades):
    frame = trades.rename(columns={"spot": 0}).assign(Cash="yes")
    assert set(frame.mc.price(columns={0: "spot"}, ignore="Cash").mc_status) == {"ok"}
    with pytest.raises(mcx.TradeError, match="Csh"):
        frame.mc.price(ignore=["Csh"])


@pytest.mark.parametrize("keep_columns", [True, False])
def test_an_empty_frame_gets_empty_results(trades, keep_columns):
    priced = (trades.iloc[:0] if keep_columns else pd.DataFrame()).mc.price()
    assert priced.empty
    assert {"mc_price", "mc_status", "mc_message"} <= set(priced.columns)


@pytest.mark.skipif(not REFERENCES.exists(), reason="the reference prices are not beside the checkout")
def test_the_reference_trades_are_read_without_complaint():
    frame = pd.read_csv(REFERENCES / "prices.csv")
    book = read_table(table_of(frame)).book
    assert not book.errors
    assert sorted(book.warnings) == frame.index[frame.expiry > 15].tolist()
    assert [book.trade(row).vol for row in frame.index[frame.vol == "40"]] == [40] * sum(frame.vol == "40")
