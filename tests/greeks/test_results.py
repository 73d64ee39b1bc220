"""What asking for Greeks adds to a result, and what it leaves alone."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from support.greeks import GREEKS, assert_greeks

import mcx
from mcx._trades.columns import COLUMNS

REFERENCES = Path(__file__).parents[3] / "shared" / "references" / "greeks.csv"
CALL = {"spot": 100, "rate": 0.05, "vol": 0.2, "expiry": 1, "strike": 100, "type": "call"}
TRADES = [
    CALL,
    {**CALL, "product": "digital", "method": "plain", "paths": 5000},
    {**CALL, "product": "asian", "fixings": 12},
    {**CALL, "product": "barrier", "barrier_type": "up-and-out", "barrier": 140, "fixings": 6, "paths": 4096},
    {**CALL, "product": "bermudan", "type": "put", "exercises": 3, "paths": 4096},
]


@pytest.mark.parametrize("trade", TRADES, ids=lambda trade: trade.get("product", "european"))
def test_greeks_change_no_bit_of_the_price_and_do_not_depend_on_the_threads(trade):
    alone, first, second = (mcx.price(**trade, greeks=n > 0, threads=max(n, 1)) for n in (0, 1, 3))
    for name in ("price", "std_error", "bias", "paths", "method", "message"):
        assert getattr(first, name) == getattr(alone, name)
    assert first == second


def test_only_the_greeks_asked_for_are_given():
    priced = pd.DataFrame([CALL, CALL]).assign(greeks=["vega;delta", None]).mc.price()
    assert [name for name in GREEKS if f"mc_{name}" in priced] == ["delta", "vega"]
    assert priced.mc_vega_error.notna().tolist() == [True, False]


def test_a_tighter_tolerance_tightens_the_greeks():
    loose, tight = (mcx.price(**TRADES[2], rel_tolerance=share, greeks="gamma") for share in (1e-3, 4e-5))
    assert loose.gamma_error < 0.01 * loose.gamma
    assert tight.gamma_error < 0.002 * tight.gamma


def test_a_greek_that_stops_far_short_of_its_aim_draws_a_warning_unless_paths_are_given():
    trade = {**CALL, "type": None, "payoff": "IF(MAX(S) < 104, MAX(ST + 20 - strike, 0), 0)", "fixings": 20}
    stopped = mcx.price(**trade, greeks="gamma", rel_tolerance=0.03, max_paths=4096)
    assert stopped.gamma_error > 0.15 * abs(stopped.gamma)
    assert "gamma is rough" in stopped.message
    assert mcx.price(**trade, greeks="gamma", paths=4096).status == "ok"


def test_greeks_that_would_take_minutes_are_left_empty_unless_paths_are_given(monkeypatch):
    monkeypatch.setattr("mcx._engine.greeks.effort._MOST_FIRST_WORK", 1)
    result = mcx.price(**TRADES[2], greeks="delta")
    assert result.delta is None
    assert "give paths" in result.message
    assert mcx.price(**TRADES[2], greeks="delta", paths=4096).delta > 0


def test_a_greek_that_no_path_shows_still_has_an_error():
    result = mcx.price(**{**CALL, "type": None, "strike": 20}, payoff="MAX(ST - strike, 0)", greeks="gamma")
    assert abs(result.gamma) < 1e-9 < 1e-3 * result.gamma_error


def test_a_payoff_that_fails_only_when_bumped_keeps_its_price():
    result = mcx.price(**{**CALL, "type": None}, payoff="SQRT(S0 - strike) + ST", paths=4096, greeks=True)
    assert result.price == pytest.approx(100, abs=4.5 * result.std_error + 1e-9)
    assert result.delta is None
    assert "Greeks are left empty" in result.message


def test_the_summary_adds_up_positions_by_underlying(tmp_path):
    stock = {"product": "stock", "spot": 100}
    spread = {**CALL, "product": "spread", "spot": "100;90", "correlation": 0.5, "strike": 10}
    book = pd.DataFrame([CALL, stock, spread]).assign(
        quantity=[-10, 4, 2], underlying=["ABC", "ABC", "ABC;XYZ"]
    )
    book.to_excel(tmp_path / "book.xlsx", index=False)
    priced = mcx.price_workbook(tmp_path / "book.xlsx", output=tmp_path / "priced.xlsx", greeks="delta")
    call, _, (long, *_), (_, short) = (
        np.array(str(priced.mc_delta[n]).split(";"), float) for n in (0, 1, 2, 2)
    )
    rows = load_workbook(tmp_path / "priced.xlsx").worksheets[-1].values
    deltas = {row[0]: row[2] for row in rows if row[0] in ("ABC", "XYZ")}
    assert deltas == pytest.approx({"ABC": -10 * call[0] + 4 + 2 * long, "XYZ": 2 * short})


@pytest.mark.skipif(not REFERENCES.exists(), reason="the reference values are not beside the repository")
def test_the_reference_greeks_under_gbm_hold():
    rows = pd.read_csv(REFERENCES).query("model == 'gbm' and product != 'american'")
    for row in rows.to_dict("records"):
        trade = {name: cell for name, cell in row.items() if cell == cell and name in COLUMNS}
        result = mcx.price(**trade, rel_tolerance=2e-4, greeks=True)
        assert_greeks(result, {name: row[f"reference_{name}"] for name in GREEKS}, allowance=1e-5)
