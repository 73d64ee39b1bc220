"""The models' prices against what must hold, and against independent methods."""

import numpy as np
import pytest
import QuantLib as ql
from support.models import (
    BATES,
    CALL,
    CEV,
    FAR_FROM_FELLER,
    GARCH,
    HESTON,
    LOGNORMAL_SABR,
    MARKET,
    MERTON,
    OU,
    RISK_NEUTRAL,
    SABR,
)
from support.references import assert_holds

import mcx

CURVES = {"rate": "0.5:0.02;1:0.05", "dividend_yield": "0.3:0.03;1:0.01"}
PRODUCTS = {
    "digital": {**CALL, "product": "digital"},
    "forward": {"product": "forward", "strike": 90},
    "continuous asian": {**CALL, "product": "asian", "fixings": "continuous"},
    "floating asian": {"product": "asian", "type": "put", "strike_type": "floating", "fixings": 4},
    "barrier": {**CALL, "product": "barrier", "barrier_type": "up-and-out", "barrier": 130, "fixings": 4},
    "touch": {"product": "touch", "barrier_type": "down-and-in", "barrier": 85, "pay_at": "hit"},
    "lookback": {**CALL, "product": "lookback", "fixings": 4},
    "dividends": {**CALL, "dividends": "0.1:2;0.2:2"},
}


def price(*terms, **more):
    return mcx.price(**{name: value for part in (MARKET, *terms, more) for name, value in part.items()})


def assert_agree(first, second):
    assert_holds(first, second.price, 4 * second.std_error + second.bias)


@pytest.mark.parametrize("model", RISK_NEUTRAL.values(), ids=RISK_NEUTRAL)
def test_the_discounted_price_is_a_martingale_even_in_long_steps(model):
    paths = 1 << (13 if model is GARCH else 16)
    payoff = "INDEX(S, 1) + ST"
    found = price(
        model, CURVES, payoff=payoff, fixings=2, steps=2, discounted=True, method="sobol+bridge", paths=paths
    )
    carry = np.array([0.01 - (0.009 + 0.001 * 0.2 / 0.7), 0.04])
    assert abs(found.price - 100 * np.exp(carry).sum()) < 4 * found.std_error < 0.4


def test_qe_is_a_martingale_where_its_correction_does_not_exist():
    model = HESTON | {"scheme": "qe", "kappa": 0.1, "vol_of_vol": 3, "rho": 0.9, "expiry": 4}
    found = price(model, payoff="ST", steps=1, discounted=True, method="sobol", paths=1 << 18)
    assert abs(found.price - 100 * np.exp(0.16)) < 4 * found.std_error < 2


@pytest.mark.parametrize(
    ("model", "simpler"),
    [
        (HESTON | {"vol_of_vol": 0}, {"vol": 0.2}),
        (HESTON | {"vol_of_vol": 1e-7, "rho": 1}, {"vol": 0.2}),
        (BATES | {"jump_intensity": 0}, HESTON),
        (BATES | {"vol_of_vol": 0}, MERTON),
        (MERTON | {"jump_intensity": 0}, {"vol": 0.2}),
        (CEV | {"beta": 1, "vol": 0.2}, {"vol": 0.2}),
        (CEV | {"beta": 0.9999, "vol": 0.2 * 100**0.0001}, {"vol": 0.2}),
        (CEV | {"beta": 0, "vol": 20}, {"model": "bachelier", "vol": 20}),
        (SABR | {"vol_of_vol": 0, "rate": 0.01}, CEV | {"rate": 0.01}),
        (LOGNORMAL_SABR | {"vol_of_vol": 0, "vol": "0.5:0.3;1:0.25"}, {"vol": "0.5:0.3;1:0.25"}),
        (GARCH | {"garch_omega": 0.04 / 252, "garch_alpha": 0, "garch_beta": 0}, {"vol": 0.2}),
        (OU | {"kappa": 0}, {"model": "bachelier", "vol": 20, "dividend_yield": 0.05}),
    ],
)
def test_each_model_reduces_to_its_simpler_case(model, simpler):
    asian = {**CALL, "product": "asian", "fixings": 5, "rel_tolerance": 2e-3}
    found = price(model, asian)
    assert found.std_error > 0
    assert_agree(found, price(simpler, asian))


@pytest.mark.parametrize(
    "model",
    [
        *(HESTON | edge for edge in ({"kappa": 0}, {"v0": 0}, {"theta": 0}, {"rho": 1}, {"rho": -1})),
        HESTON | {"vol_of_vol": 0, "v0": 0.09, "rho": 0},
        HESTON | CURVES,
        BATES | {"v0": 0, "theta": 0},
        MERTON | {"vol": 0},
        MERTON | {"vol": "0.5:0.3;1:0.25"} | CURVES,
        MERTON | {"jump_intensity": 300, "jump_mean": -0.01, "jump_vol": 0.01, "steps": 3},
        MERTON | {"jump_intensity": 1e-4, "jump_mean": 3},
        CEV | {"beta": -2, "vol": 2e5},
        CEV | {"vol": "0.5:2;1:3"} | CURVES,
        OU | {"vol": "0.5:20;1:30"},
        OU | {"spot": -5, "theta": 110},
    ],
)
def test_a_european_at_the_models_edges_meets_its_closed_form(model):
    found = price(CALL, model)
    assert found.status == "ok"
    assert_holds(found, found.closed_form)


def test_a_hundred_jumps_in_each_step_leave_the_path_exact():
    model = MERTON | {"jump_intensity": 200, "jump_mean": -0.01, "jump_vol": 0.02}
    found = price(
        model, payoff="MAX(INDEX(S, 1) - 100, 0) * INDEX(DF, 1)", fixings=2, discounted=True, paths=30_000
    )
    assert_holds(found, price(model, CALL, expiry=0.5).closed_form)


@pytest.mark.parametrize(
    "model",
    [
        HESTON | {"v0": 0, "theta": 0},
        BATES | {"v0": 0, "kappa": 0, "jump_intensity": 0},
        MERTON | {"vol": 0, "jump_mean": 0, "jump_vol": 0},
        CEV | {"vol": 0},
        SABR | {"vol": 0},
        GARCH | {"vol": 0, "garch_omega": 0},
    ],
)
def test_with_no_volatility_at_all_the_price_is_exact(model):
    found = price(model, CALL)
    assert (found.price, found.std_error) == (pytest.approx(100 * (np.exp(-0.01) - np.exp(-0.05))), 0)


@pytest.mark.parametrize("product", PRODUCTS.values(), ids=PRODUCTS)
@pytest.mark.parametrize(
    "model", [FAR_FROM_FELLER, BATES, MERTON, CEV, SABR, LOGNORMAL_SABR, GARCH, OU], ids=lambda m: m["model"]
)
def test_auto_agrees_with_plain_sampling(model, product):
    terms = {"expiry": 0.25, "steps": 8}
    automatic = price(model, product, terms, paths=4096)
    plain = price(model, product, terms, paths=20_000, method="plain")
    assert abs(automatic.price - plain.price) < 4 * np.hypot(automatic.std_error, plain.std_error)


@pytest.mark.parametrize(
    "method", ["antithetic", "stratified", "importance", "halton+bridge", "sobol+pca", "conditional+control"]
)
def test_each_sampler_prices_bates(method):
    found = price(BATES, CALL, method=method, paths=20_000)
    assert_holds(found, found.closed_form)


@pytest.mark.parametrize(
    ("model", "column"),
    [
        (HESTON | {"theta": -0.04}, "theta"),
        (HESTON | {"rho": -1.5}, "rho"),
        (HESTON | {"scheme": "exact"}, "scheme"),
        (SABR | {"beta": 1.5}, "beta"),
        (MERTON | {"jump_intensity": 1e6}, "jump_intensity"),
        (GARCH | {"vol": "0.5:0.2;1:0.3"}, "vol"),
    ],
)
def test_a_parameter_out_of_range_is_named(model, column):
    with pytest.raises(mcx.TradeError, match=column):
        price(model, CALL)


def quantlib_heston():
    today = ql.Settings.instance().evaluationDate
    rate, dividend_yield = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, value, ql.Actual365Fixed()))
        for value in (0.05, 0.01)
    )
    spot = ql.QuoteHandle(ql.SimpleQuote(100))
    process = ql.HestonProcess(rate, dividend_yield, spot, 0.04, 1.5, 0.04, 0.5, -0.7)
    return ql.HestonModel(process), ql.PlainVanillaPayoff(ql.Option.Call, 100), today


@pytest.mark.parametrize(("barrier_type", "barrier"), [("down-and-out", 90), ("up-and-out", 130)])
def test_a_continuous_heston_barrier_agrees_with_finite_differences(barrier_type, barrier):
    model, payoff, today = quantlib_heston()
    kind = ql.Barrier.DownOut if barrier < 100 else ql.Barrier.UpOut
    option = ql.BarrierOption(kind, barrier, 0, payoff, ql.EuropeanExercise(today + 365))
    values = []
    for scale in (1, 2):
        option.setPricingEngine(ql.FdHestonBarrierEngine(model, 50 * scale, 150 * scale, 30))
        values.append(option.NPV())
    found = price(
        HESTON, CALL, product="barrier", barrier_type=barrier_type, barrier=barrier, rel_tolerance=2e-3
    )
    # The grid's error is of the first order, in time and in the price.
    assert_holds(found, 2 * values[1] - values[0])


def test_heston_with_a_cash_dividend_agrees_with_finite_differences():
    model, payoff, today = quantlib_heston()
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + 365))
    option.setPricingEngine(
        ql.FdHestonVanillaEngine(model, ql.DividendVector([today + 146], [4.0]), 60, 200, 50)
    )
    assert_holds(price(HESTON, CALL, dividends="0.4:4"), option.NPV(), 0.003)


def test_garch_agrees_with_an_independent_simulation():
    normals = np.random.default_rng(3)
    x, h = np.zeros(100_000), 0.04 / 252
    for _ in range(63):
        z = normals.standard_normal(len(x))
        x, h = x + 0.04 / 252 - h / 2 + np.sqrt(h) * z, 4e-6 + 0.08 * h * (z - 0.3) ** 2 + 0.89 * h
    payoffs = np.exp(-0.0125) * np.maximum(92 - 100 * np.exp(x), 0)
    found = price(GARCH, type="put", strike=92, expiry=0.25, rel_tolerance=3e-3)
    assert_holds(found, payoffs.mean(), 3 * payoffs.std() / len(x) ** 0.5)


def test_garch_within_its_first_day_is_gbm():
    assert_holds(price(GARCH, CALL, expiry=0.002), price(CALL, vol=0.2, expiry=0.002).closed_form)


@pytest.mark.parametrize("scheme", ["auto", "euler", "milstein"])
def test_the_textbook_cev_barrier(scheme):
    barrier = {"product": "barrier", "barrier_type": "up-and-out", "barrier": 120, "fixings": 1}
    market = {"spot": 120, "rate": 0.02, "dividend_yield": 0, "expiry": 1.5, "vol": 0.3}
    assert_holds(
        price(CEV, CALL, barrier, market, beta=0.75, scheme=scheme, rel_tolerance=2e-3), 4.4461, 5e-5
    )
