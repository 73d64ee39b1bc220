import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import mcx
from mcx._models import MODELS

ROOT = Path(__file__).parents[2]
MARKET = {"spot": 100, "rate": 0.05, "vol": 0.2, "expiry": 1}
PAIR = {"spot": [100, 90], "vol": [0.2, 0.3], "correlation": 0.4}
AUTOCALLABLE = """LET(k, IFERROR(MATCH(TRUE, S >= S0, 0), 0),
    IF(k > 0, (1 + coupon * k) * INDEX(DF, k), MIN(ST / S0, 1) * INDEX(DF, COUNT(S))))"""
CALL, PUT, MONTHLY = {"type": "call", "strike": 95}, {"type": "put", "strike": 95}, {"fixings": 12}

# The built-in product's own terms, the terms that both share, and the formula.
TWINS = [
    ({"product": "european", **CALL}, {}, "MAX(ST - 95, 0)"),
    ({"product": "european", **PUT}, {"dividends": "0.5:3"}, "MAX(95 - ST, 0)"),
    ({"product": "forward", "strike": 95}, {}, "ST - 95"),
    ({"product": "digital", "cash": 3, **CALL}, {}, "3 * (ST > 95)"),
    ({"product": "digital", "digital_type": "asset", **PUT}, {}, "IF(ST < 95, ST, 0)"),
    ({"product": "asian", **CALL}, MONTHLY, "MAX(AVERAGE(S) - 95, 0)"),
    ({"product": "asian", "average": "geometric", **PUT}, MONTHLY, "MAX(95 - GEOMEAN(S), 0)"),
    (
        {"product": "asian", "include_spot": True, **CALL},
        {"fixings": "0.2;0.7"},
        "MAX(AVERAGE(S0, S) - 95, 0)",
    ),
    ({"product": "asian", "type": "call", "strike_type": "floating"}, MONTHLY, "MAX(ST - AVERAGE(S), 0)"),
    (
        {"product": "barrier", "barrier_type": "up-and-out", "barrier": 125, **CALL},
        MONTHLY,
        "IF(MAX(S) < 125, MAX(ST - 95, 0), 0)",
    ),
    (
        {"product": "barrier", "barrier_type": "double-in", "lower_barrier": 85, "upper_barrier": 120, **PUT},
        MONTHLY,
        "OR(S <= 85, S >= 120) * MAX(95 - ST, 0)",
    ),
    ({"product": "touch", "barrier_type": "down-and-out", "barrier": 90}, MONTHLY, "AND(S > 90)"),
    ({"product": "lookback", "type": "call"}, MONTHLY, "ST - MIN(S0, S)"),
    ({"product": "lookback", **CALL}, MONTHLY, "MAX(MAX(S0, S) - 95, 0)"),
    ({"product": "basket", **CALL}, PAIR, "MAX((ST_1 + ST_2) / 2 - 95, 0)"),
    ({"product": "basket", **CALL}, PAIR | MONTHLY, "MAX(AVERAGE(S_1, S_2) - 95, 0)"),
    ({"product": "rainbow", "rainbow": "min", **PUT}, PAIR, "MAX(95 - MIN(ST_1, ST_2), 0)"),
    ({"product": "spread", "type": "call", "strike": 5}, PAIR, "MAX(ST_1 - ST_2 - 5, 0)"),
]


def price(**terms):
    return mcx.price(**MARKET | terms)


# Several assets are left out: each product turns their factors its own way, so the paths differ.
@pytest.mark.parametrize(("own", "shared", "payoff"), [twin for twin in TWINS if "spot" not in twin[1]])
def test_a_formula_pays_what_the_built_in_product_does_on_the_same_paths(own, shared, payoff):
    shared = shared | {"method": "plain", "paths": 2048, "stream": "twins"}
    assert price(payoff=payoff, **shared).price == pytest.approx(price(**own, **shared).price, rel=1e-11)


@pytest.mark.parametrize(("own", "shared", "payoff"), TWINS)
def test_a_formula_agrees_with_the_built_in_product_under_auto(own, shared, payoff):
    formula, built_in = price(payoff=payoff, **shared), price(**own, **shared)
    assert formula.status == "ok"
    assert "sobol" in formula.method
    assert 0 < formula.std_error <= 1e-3 * formula.price
    assert abs(formula.price - built_in.price) < 4 * math.hypot(formula.std_error, built_in.std_error)


HESTON = {"vol": None, "v0": 0.04, "kappa": 1.5, "theta": 0.05, "vol_of_vol": 0.5, "rho": -0.6}
JUMPS = {"jump_intensity": 0.7, "jump_mean": -0.1, "jump_vol": 0.15}
PARAMETERS = {
    "gbm": {},
    "bachelier": {"vol": 20},
    "cev": {"vol": 2, "beta": 0.5},
    "heston": HESTON,
    "merton": JUMPS,
    "bates": HESTON | JUMPS,
    "sabr": {"vol": 2, "beta": 0.5, "vol_of_vol": 0.4, "rho": -0.3},
    "garch": {"garch_omega": 8e-6, "garch_alpha": 0.1, "garch_beta": 0.85},
    "ou": {"vol": 20, "kappa": 1, "theta": 105},
    "ito": {"drift": "rate * S", "diffusion": "vol * S"},
}


@pytest.mark.parametrize("model", MODELS)
def test_a_formula_works_under_every_model(model):
    shared = {"model": model, **PARAMETERS[model], "fixings": 4, "rel_tolerance": 3e-3}
    formula = price(payoff="MAX(AVERAGE(S) - 95, 0)", **shared)
    built_in = price(product="asian", **CALL, **shared)
    allowed = 4 * math.hypot(formula.std_error, built_in.std_error) + formula.bias + built_in.bias
    assert abs(formula.price - built_in.price) < allowed


def autocallable_by_quadrature(dates, coupon, rate=0.05, vol=0.2):
    """Carries the density of the log price of the notes still alive from date to date."""
    drift, deviation = (rate - vol**2 / 2) / dates, vol / math.sqrt(dates)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    nodes, weights = (nodes - 1) * 5 * vol, weights * 5 * vol
    levels, mass, value = np.zeros(1), np.ones(1), 0.0
    for date in range(1, dates + 1):
        called = mass @ norm.cdf((levels + drift) / deviation)
        value += called * (1 + coupon * date) * math.exp(-rate * date / dates)
        levels, mass = nodes, weights * (norm.pdf(nodes[:, None], levels + drift, deviation) @ mass)
    return value + math.exp(-rate) * mass @ np.exp(levels)


def test_a_discounted_autocallable_matches_quadrature():
    found = price(payoff=AUTOCALLABLE, coupon=0.02, fixings=4, discounted=True, tolerance=5e-5)
    assert abs(found.price - autocallable_by_quadrature(4, 0.02)) < 4 * found.std_error


def test_a_digital_as_a_formula_has_a_true_interval():
    exact = math.exp(-0.05) * norm.cdf((math.log(100 / 105) + 0.03) / 0.2)
    book = pd.DataFrame({"id": range(200), "payoff": "ST > 105", **MARKET}).mc.price(paths=4096)
    assert book.mc_std_error.min() > 1e-6
    assert ((book.mc_ci_low < exact) & (exact < book.mc_ci_high)).mean() > 0.9


def test_rows_share_a_formula_and_keep_their_own_terms():
    book = pd.DataFrame(
        {
            "payoff": "[@[Gear Ratio]] * (K + 100 * r)",
            "Gear Ratio": [2, 3, None],
            "K": [10, 20, 30],
            "r": 0.05,
        }
    )
    priced = book.mc.price(spot=100, vol=0.2, expiry=1, discounted=True)
    assert priced.mc_price[:2].tolist() == pytest.approx([30, 75])
    assert priced.mc_status.tolist() == ["ok", "ok", "error"]
    assert "is empty on this row" in priced.mc_message[2]


def test_greeks_move_a_market_column_whatever_its_header():
    book = pd.DataFrame({"payoff": ["ST * r"], "r": 0.05})
    priced = book.mc.price(spot=100, vol=0.2, expiry=1, greeks="delta;rho").iloc[0]
    assert priced.mc_delta == pytest.approx(0.05, rel=0.01)
    assert priced.mc_rho == pytest.approx(100, rel=0.01)


def test_the_tolerance_follows_the_size_of_the_payoff_not_of_the_spot():
    found = price(spot=50_000, payoff="MAX(ST / S0 - 1.1, 0)", method="plain")
    assert found.std_error <= 1e-3 * found.price


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"payoff": "SUM(DF * t)", "fixings": 2, "discounted": True}, math.exp(-0.025) / 2 + math.exp(-0.05)),
        ({"payoff": "MAX(AVERAGE(S) - 95, 0)", "fixings": 4, "expiry": 0}, 5),
        ({"payoff": "IF(ST > 105, ST, 0)", "vol": 0}, 100),
    ],
)
def test_a_certain_payoff_is_exact(terms, expected):
    found = price(**terms)
    assert (found.price, found.std_error, found.paths) == (pytest.approx(expected), 0, 0)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"payoff": "SQRT(ST - 80)"}, "payoff is not a finite number on some paths"),
        ({"payoff": "SQRT(ST - 80)", "method": "plain", "paths": 1000}, "not a finite number"),
        ({"payoff": "LN(ST - 200)", "vol": 0}, "not a finite number"),
        ({"payoff": "LN(-S0)"}, "payoff is not a number"),
        ({"payoff": "IF(ST > 100, INDEX(S, 3), 0)"}, "INDEX asks for value 3 of 1 at character 14"),
        ({"payoff": "MAX(ST - strke, 0)", "strike": 100}, "did you mean strike"),
        ({"payoff": "MAX(ST - strike, 0)"}, "strike is empty"),
        ({"payoff": "rate * ST", "rate": "1:0.02;2:0.03"}, "a term structure"),
        ({"payoff": "ST", "fixings": "continuous"}, "needs dates"),
        ({"payoff": "ST", "fixings": 0}, "needs a date"),
        ({"product": "formula"}, "payoff is missing"),
    ],
)
def test_a_bad_formula_fails_its_row(terms, message):
    with pytest.raises(mcx.TradeError, match=message):
        price(**terms)


def test_only_terms_that_the_formula_leaves_out_draw_a_warning():
    found = price(payoff="MAX(ST - strike, 0)", strike=100, barrier=130, paths=256)
    assert "barrier is 130" in found.message
    assert "strike" not in found.message


def test_the_structured_workbook_prices_and_is_the_one_in_the_manual(tmp_path):
    priced = mcx.price_workbook(ROOT / "workbooks/structured.xlsx", output=tmp_path / "priced.xlsx")
    assert priced.mc_status.tolist() == ["ok"] * 5
    manual = (ROOT / "docs/formulas.md").read_text(encoding="utf-8")
    assert all(f"```\n{payoff}\n```" in manual for payoff in priced.payoff)

    swap = priced.set_index("id").loc["variance swap"]
    realised = 0.2**2 + (0.04 - 0.02 - 0.2**2 / 2) ** 2 / 252
    assert abs(swap.mc_price - math.exp(-0.04) * 100 * (realised - 0.16**2) / 0.32) < 4 * swap.mc_std_error
