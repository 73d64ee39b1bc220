import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mcx

CALL = {"type": "call", "spot": 100, "strike": 100, "expiry": 1, "rate": 0.05, "vol": 0.2}
EXACT = 10.45058357


def test_one_trade_is_priced_within_its_error():
    result = mcx.price(**CALL)
    assert isinstance(result, mcx.Result)
    assert abs(result.price - EXACT) <= 4.5 * result.std_error + 1e-8
    assert (result.status, result.message) == ("ok", "")


def test_keywords_text_and_a_frames_row_give_the_same_price():
    as_text = CALL | {"type": "C", "expiry": "12M", "rate": "5%", "vol": "20%"}
    in_frame = pd.DataFrame([CALL]).mc.price(seed=3).mc_price[0]
    assert mcx.price(**CALL, seed=3).price == mcx.price(**as_text, seed=3).price == in_frame
    assert mcx.price(**CALL, seed=4).price != in_frame


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vol": -0.2}, "vol is -0.2"),
        ({"spot": float("inf")}, "spot is inf"),
        ({"product": "asain"}, "did you mean asian"),
        ({"strike": None, "rate": None}, "strike=.*rate=|rate=.*strike="),
        ({"volatility": 0.2}, "did you mean vol"),
        ({"threads": 0}, "threads is 0"),
    ],
)
def test_bad_input_raises_a_trade_error_that_names_it(change, words):
    with pytest.raises(mcx.TradeError, match=words):
        mcx.price(**CALL | change)


def test_a_warning_comes_with_the_result():
    result = mcx.price(**CALL | {"expiry": "2021-06-18", "valuation_date": "2022-01-01"})
    assert (result.price, result.status) == (0, "warning")
    assert "expir" in result.message


def test_a_formulas_own_names_are_keywords():
    result = mcx.price(payoff="gearing * MAX(ST - 100, 0)", gearing=2, spot=100, expiry=1, rate=0.05, vol=0.2)
    assert abs(result.price - 2 * EXACT) <= 4.5 * result.std_error + 1e-8


def test_importing_mcx_loads_none_of_its_libraries():
    modules = subprocess.check_output(
        [sys.executable, "-c", "import sys, mcx; print(*sys.modules)"], text=True
    )
    assert not {"numpy", "scipy", "pandas", "rich", "lxml", "openpyxl", "click"} & set(modules.split())


@pytest.mark.parametrize("gap", [{"dividend_yield": np.float32("nan")}, {"valuation_date": pd.NaT}])
def test_a_gap_in_the_data_is_refused_and_not_taken_for_the_default(gap):
    with pytest.raises(mcx.TradeError, match="is NaN"):
        mcx.price(type="call", spot=100, strike=100, expiry=1, rate=0.05, vol=0.2, **gap)


def test_a_formula_that_uses_a_symbol_is_told_the_keyword():
    with pytest.raises(mcx.TradeError, match="did you mean strike"):
        mcx.price(payoff="MAX(ST - K, 0)", spot=100, strike=100, expiry=1, rate="5% p.a.", vol=0.2)


@pytest.mark.parametrize(("frequency", "count"), [("Quarterly", 8), ("semi-annual", 4), ("yearly", 2)])
def test_a_frequency_stands_for_its_count_of_dates(frequency, count):
    asian = {
        "product": "geometric asian call",
        "spot": 100,
        "strike": 100,
        "expiry": 2,
        "rate": 0,
        "vol": 0.2,
    }
    named, counted = (mcx.price(**asian, fixings=fixings, paths=64) for fixings in (frequency, count))
    assert named.closed_form == counted.closed_form > 0
