"""Prices with early exercise, against finite differences, quadrature and published values."""

import math

import pytest
from support.lattice import bermudan_put
from support.references import assert_holds

import mcx

TERMS = {"spot": 36, "strike": 40, "rate": 0.06, "expiry": 1}
PUT = {**TERMS, "type": "put", "vol": 0.2}
BERMUDAN = {**PUT, "product": "bermudan", "exercises": 10}
AMERICAN = {**PUT, "product": "american"}
JUMPS = {"jump_intensity": 0.5, "jump_mean": -0.1, "jump_vol": 0.15}
# By QuantLib's fixed-point method.
AMERICAN_PRICE = 4.4866744
# Andersen and Broadie's case, by quadrature.
MAX_CALL = {
    "product": "rainbow",
    "rainbow": "max",
    "type": "call",
    "spot": [110, 110],
    "strike": 100,
    "expiry": 3,
    "rate": 0.05,
    "dividend_yield": 0.1,
    "vol": 0.2,
    "correlation": 0,
    "exercises": 9,
}
MAX_CALL_PRICE = 21.34381


@pytest.fixture(scope="module")
def bermudan_price():
    return bermudan_put(**TERMS, vol=0.2, exercises=10)


def assert_accurate(result, reference, uncertainty=1e-5, tolerance=1e-3):
    assert_holds(result, reference, uncertainty)
    assert result.status == "ok", result.message
    assert result.std_error <= tolerance * result.price
    assert result.bias <= 3 * tolerance * result.price


def test_longstaff_and_schwartzs_put_holds_to_a_basis_point():
    assert_accurate(mcx.price(**BERMUDAN | {"exercises": 50}, rel_tolerance=1e-4), 4.477811, 5e-5, 1e-4)


def test_an_american_is_worth_more_than_on_its_own_grid_of_dates():
    result = mcx.price(**AMERICAN)
    assert_accurate(result, AMERICAN_PRICE)
    assert result.ci_low > 4.4778


def test_a_bermudan_with_very_many_dates_is_extrapolated_to_them():
    result = mcx.price(**BERMUDAN | {"exercises": 400})
    assert_accurate(result, bermudan_put(**TERMS, vol=0.2, exercises=400), 1e-4)


@pytest.mark.parametrize(
    ("terms", "reference"),
    [
        ({"type": "call", "strike": 70}, 32.46081),
        ({"type": "put", "strike": 100}, 12.90267),
    ],
)
def test_exercise_around_a_cash_dividend_matches_finite_differences(terms, reference):
    market = {"spot": 100, "rate": 0.06, "vol": 0.3, "expiry": 1, "dividends": "0.5:7"}
    assert_accurate(mcx.price(product="american", **market, **terms), reference, 5e-4)


def test_an_american_call_escapes_a_dividend_at_expiry_and_a_bermudan_does_not():
    call = PUT | {"type": "call"}
    paying = call | {"dividends": "1:3"}
    assert_holds(mcx.price(**paying, product="american"), mcx.price(**call).closed_form, 1e-5)
    after = mcx.price(**call | {"strike": 43}).closed_form
    assert_holds(mcx.price(**paying, product="bermudan", exercises=[0.01]), after, 1e-4)


def test_a_put_between_two_boundaries_at_negative_rates_matches_finite_differences():
    ql = pytest.importorskip("QuantLib")
    today, days = ql.Date(1, 1, 2020), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    income, interest = (ql.YieldTermStructureHandle(ql.FlatForward(today, r, days)) for r in (-0.04, -0.01))
    vol = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.1, days))
    process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(38)), income, interest, vol)
    option = ql.VanillaOption(
        ql.PlainVanillaPayoff(ql.Option.Put, 40), ql.AmericanExercise(today, today + 730)
    )
    option.setPricingEngine(ql.FdBlackScholesVanillaEngine(process, 2000, 600))
    terms = {"spot": 38, "rate": -0.01, "dividend_yield": -0.04, "vol": 0.1, "expiry": 2}
    assert_accurate(mcx.price(**AMERICAN | terms), option.NPV(), 3e-4)


def test_the_rule_sees_the_variance_under_heston():
    heston = {"model": "heston", "v0": 0.25, "kappa": 5, "theta": 0.16, "vol_of_vol": 0.9, "rho": 0.1}
    result = mcx.price(product="american", type="put", spot=10, strike=10, expiry=0.25, rate=0.1, **heston)
    assert_accurate(result, 0.79598, 1e-4)


def test_a_bermudan_under_jumps_matches_quadrature():
    reference = bermudan_put(**TERMS, vol=0.2, exercises=10, **JUMPS)
    assert_accurate(mcx.price(**BERMUDAN, model="merton", **JUMPS), reference)


@pytest.mark.parametrize(
    ("trade", "reference", "tolerance"),
    [(BERMUDAN | {"exercises": 5}, 3.7071, 1e-3), (AMERICAN, 3.7768, 4e-3)],
    ids=["bermudan", "american"],
)
def test_exercise_under_bates_matches_finite_differences(trade, reference, tolerance):
    """By QuantLib's FdBatesVanillaEngine, on up to 400 times, 400 prices and 40 variances. The American's is
    extrapolated in the time step. The European is worth 3.3904."""
    heston = {"v0": 0.04, "kappa": 2, "theta": 0.05, "vol_of_vol": 0.4, "rho": -0.6}
    market = {"model": "bates", "spot": 38, "vol": None} | heston | JUMPS
    assert_accurate(mcx.price(**trade | market, rel_tolerance=tolerance), reference, 5e-4, tolerance)


@pytest.mark.parametrize(
    "model",
    [
        {"model": "ito", "drift": "0.06 * S", "diffusion": "0.2 * S", "vol": None},
        {"model": "cev", "beta": 0.99999, "vol": 0.2 * 36**1e-5},
        {"model": "sabr", "beta": 1, "vol_of_vol": 1e-4, "rho": 0.3},
        {"model": "garch", "garch_omega": 0.04 / 252, "garch_alpha": 0, "garch_beta": 0},
        {"scheme": "milstein"},
    ],
    ids=lambda model: model.get("model", "milstein"),
)
def test_a_model_that_reduces_to_gbm_gives_its_price(model, bermudan_price):
    assert_accurate(mcx.price(**BERMUDAN | model), bermudan_price, 1e-4)


def test_reversion_to_zero_is_bacheliers_model_with_a_negative_carry():
    terms = BERMUDAN | {"vol": 8, "type": "call", "strike": 30}
    bachelier = mcx.price(**terms, model="bachelier", dividend_yield=0.16)
    reverting = mcx.price(**terms, model="ou", kappa=0.1, theta=0, seed=1)
    assert_holds(reverting, bachelier.price, 4.5 * bachelier.std_error + bachelier.bias)


def test_the_max_call_on_two_assets_matches_quadrature():
    assert_accurate(mcx.price(**MAX_CALL), MAX_CALL_PRICE, 1e-4)


@pytest.mark.parametrize(
    "terms",
    [
        {"product": "basket", "spot": [18, 72], "weights": [1, 0.25], "correlation": 1},
        {"product": "basket", "spot": [36] * 7, "correlation": 1},
        {
            "product": "rainbow",
            "rainbow": "min",
            "spot": [3000, 36, 5000],
            "vol": [0.1, 0.2, 0.3],
            "correlation": 0,
        },
    ],
    ids=["basket", "large basket", "rainbow"],
)
def test_several_assets_that_act_as_one_give_its_price(terms, bermudan_price):
    assert_accurate(mcx.price(**BERMUDAN | terms), bermudan_price)


def test_a_spread_against_a_certain_asset_that_keeps_its_price_is_a_put(bermudan_price):
    terms = {"product": "spread", "spot": [36, 40], "strike": 0, "vol": [0.2, 0], "dividend_yield": [0, 0.06]}
    assert_accurate(mcx.price(**BERMUDAN | terms, correlation=0), bermudan_price)


@pytest.mark.parametrize(
    "method", ["plain", "antithetic+control", "stratified", "importance+control", "halton+pca"]
)
def test_every_way_of_drawing_prices_the_same_rule(method, bermudan_price):
    result = mcx.price(**BERMUDAN, method=method, paths=40_000)
    assert_holds(result, bermudan_price)
    assert set(result.method.split("+")) == set(method.split("+"))


def test_the_martingale_control_cuts_the_error_more_than_tenfold():
    plain, controlled = (mcx.price(**BERMUDAN, method=method, paths=8192) for method in ("plain", "control"))
    assert controlled.std_error < plain.std_error / 10


@pytest.mark.parametrize(
    "basis", ["monomial", "laguerre", "hermite", "legendre", "chebyshev", "gegenbauer", "jacobi"]
)
def test_every_family_of_polynomials_fits_a_good_rule(basis, bermudan_price):
    assert_accurate(mcx.price(**BERMUDAN, basis=basis), bermudan_price)


def test_a_poor_basis_shows_its_shortfall_in_the_bias_and_the_upper_bound():
    result = mcx.price(**MAX_CALL, degree=0, upper_bound=True, rel_tolerance=0.004)
    assert result.price < MAX_CALL_PRICE - 5 * result.std_error
    assert result.upper_bound + 2 * result.upper_bound_error > MAX_CALL_PRICE
    assert result.ci_high > MAX_CALL_PRICE
    assert "clear basis and degree" in result.message


@pytest.mark.parametrize(
    ("trade", "reference", "width"),
    [
        (BERMUDAN | {"exercises": 50}, 4.477811, 2e-3),
        (AMERICAN, AMERICAN_PRICE, 2e-3),
        (MAX_CALL, MAX_CALL_PRICE, 5e-3),
    ],
    ids=["bermudan", "american", "max-call"],
)
def test_the_two_bounds_are_close_and_hold_the_price(trade, reference, width):
    result = mcx.price(**trade, upper_bound=True)
    assert (
        result.price - 4.5 * result.std_error
        < reference
        < result.upper_bound + 4.5 * result.upper_bound_error
    )
    assert 0 <= result.upper_bound - result.price < width * reference


def test_results_are_the_same_to_the_bit_on_any_threads():
    one, three = (mcx.price(**MAX_CALL, rel_tolerance=0.01, upper_bound=True, threads=n) for n in (1, 3))
    assert (one.price, one.std_error, one.bias, one.upper_bound) == (
        three.price,
        three.std_error,
        three.bias,
        three.upper_bound,
    )


def test_the_interval_covers_the_price_and_the_error_is_the_spread(bermudan_price):
    results = [mcx.price(**BERMUDAN, seed=seed) for seed in range(60)]
    spread = math.sqrt(sum((result.price - bermudan_price) ** 2 for result in results) / len(results))
    assert sum(result.ci_low <= bermudan_price <= result.ci_high for result in results) >= 55
    assert 0.8 < sum(result.std_error for result in results) / len(results) / spread < 1.5
