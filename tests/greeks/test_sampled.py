"""Simulated Greeks, against differences of prices that involve no simulation."""

from math import sqrt

import numpy as np
import pytest
from support.greeks import (
    GREEKS,
    assert_greeks,
    black,
    closed_form_greeks,
    continuous_geometric_call,
    differentiate,
    discrete_knock_out_call,
    geometric_asian_call,
)

import mcx

MARKET = {"spot": 100, "rate": 0.05, "vol": 0.2, "expiry": 1}
TERMS = {**MARKET, "strike": 100}
CALL = {**TERMS, "type": "call"}
DIGITAL = {**CALL, "product": "digital"}
GEOMETRIC = {**CALL, "product": "asian", "average": "geometric"}
JUMPS = {"model": "merton", "jump_intensity": 1, "jump_mean": -0.1, "jump_vol": 0.15}
# With no vol of variance and no reversion, this is gbm at a vol of 20%.
FLAT_HESTON = {
    "model": "heston",
    "vol": None,
    "v0": 0.04,
    "kappa": 0,
    "theta": 0.04,
    "vol_of_vol": 0,
    "rho": 0,
}


def barrier(barrier_type, level, **terms):
    return {**CALL, "product": "barrier", "barrier_type": barrier_type, "barrier": level, **terms}


@pytest.mark.parametrize(
    "trade",
    [
        CALL,
        {**CALL, "strike": 300},
        {**CALL, "strike": 300, "method": "plain"},
        {**CALL, "expiry": 1 / 365, "vol": 0.05},
        {**CALL, "vol": 1.5, "expiry": 5},
        DIGITAL,
        {**DIGITAL, "digital_type": "asset", "type": "put", "method": "antithetic"},
        {**CALL, "model": "bachelier", "vol": 15, "spot": -5, "strike": 2},
        {**CALL, "model": "ou", "vol": 15, "kappa": 2, "theta": 110},
        {**CALL, "model": "cev", "vol": 2, "beta": 0.5},
        {**DIGITAL, **JUMPS, "strike": 120},
        barrier("up-and-out", 130, rebate=3),
        barrier("down-and-in", 90, type="put"),
        {**MARKET, "product": "touch", "barrier_type": "up-and-in", "barrier": 120, "pay_at": "hit"},
        {**MARKET, "product": "lookback", "type": "call", "running_min": 90},
    ],
    ids=lambda trade: " ".join(str(value) for name, value in trade.items() if CALL.get(name) != value),
)
def test_greeks_are_the_derivatives_of_the_closed_form(trade):
    assert_greeks(mcx.price(**trade, paths=2**15, greeks=True), closed_form_greeks(trade))


@pytest.mark.parametrize(
    ("trade", "side"),
    [
        (barrier("down-and-out", 99.99), 1),
        (barrier("up-and-in", 100.01, strike=90), -1),
        # Knocked in today, and so a plain call.
        (barrier("up-and-in", 100), 1),
        ({**MARKET, "product": "lookback", "type": "put", "running_max": 100}, -1),
        ({**CALL, "product": "lookback"}, -1),
    ],
)
def test_bumps_stay_on_the_spots_side_of_a_barrier_or_extreme(trade, side):
    assert_greeks(mcx.price(**trade, paths=2**15, greeks=True), closed_form_greeks(trade, side))


@pytest.mark.parametrize(
    ("level", "spot", "fixings"),
    [(130, 100, 4), (130, 100, 52), (130, 129, 12), (130, 133, 12), (95, 100, 12)],
)
def test_a_discrete_barrier_agrees_with_quadrature(level, spot, fixings):
    trade = barrier("up-and-out" if level > 100 else "down-and-out", level, spot=spot, fixings=fixings)
    true = differentiate(
        discrete_knock_out_call, {**TERMS, "spot": spot, "fixings": fixings, "barrier": level}
    )
    assert_greeks(mcx.price(**trade, paths=2**16, greeks=True), true, largest_error=0.15)


@pytest.mark.parametrize(
    "model", [{}, FLAT_HESTON, {**JUMPS, "jump_intensity": 1e-9}], ids=["gbm", "heston", "merton"]
)
@pytest.mark.parametrize(("fixings", "include_spot"), [(3, False), (24, False), (24, True)])
def test_theta_holds_an_asians_fixing_dates_still(fixings, include_spot, model):
    schedule = {"fixings": fixings, "include_spot": include_spot}
    result = mcx.price(**{**GEOMETRIC, **model}, **schedule, paths=2**13, greeks=True)
    assert_greeks(result, differentiate(geometric_asian_call, {**TERMS, **schedule}), largest_error=0.1)


def test_theta_holds_the_default_daily_fixings_still():
    trade = {**GEOMETRIC, "expiry": 0.1, "include_spot": True, "paths": 4096, "greeks": "theta", "id": "same"}
    assert mcx.price(**trade).theta == pytest.approx(mcx.price(**trade, fixings=25).theta, rel=1e-6)


def test_time_that_passes_counts_toward_a_continuous_average():
    result = mcx.price(**GEOMETRIC, fixings="continuous", steps=64, paths=2**13, greeks=True)
    assert_greeks(result, differentiate(continuous_geometric_call, TERMS))


def test_term_structures_shift_in_parallel_and_keep_their_forwards_as_time_passes():
    def price(spot, rate, vol, expiry, elapsed):
        interest = (rate + 0.02) * expiry - rate * elapsed
        variance = (vol + 0.1) ** 2 * expiry - vol**2 * elapsed
        return np.exp(-interest) * black(spot * np.exp(interest), 100, sqrt(variance))

    curves = {"rate": "0.25:0.05;0.75:0.07", "vol": "0.5:0.2;0.8:0.3"}
    assert_greeks(mcx.price(**{**CALL, **curves}, greeks=True), differentiate(price, MARKET))


def test_a_dividend_keeps_its_date_as_time_passes():
    def price(spot, rate, vol, expiry, elapsed):
        z, weights = np.polynomial.hermite_e.hermegauss(60)
        before = 0.3 - elapsed
        after = spot * np.exp((rate - vol**2 / 2) * before + vol * sqrt(before) * z) - 4
        values = black(after * np.exp(rate * 0.7), 100, vol * sqrt(0.7))
        return np.exp(-rate * (expiry - elapsed)) * weights @ values / weights.sum()

    assert_greeks(mcx.price(**CALL, dividends="0.3:4", greeks=True), differentiate(price, MARKET))


@pytest.mark.parametrize(
    ("payoff", "twin"), [("MAX(ST - strike, 0)", CALL), ("ST > strike", DIGITAL)], ids=["corner", "jump"]
)
def test_a_formula_has_the_greeks_of_its_built_in_twin(payoff, twin):
    result = mcx.price(**TERMS, payoff=payoff, paths=2**17, greeks=True)
    assert_greeks(result, closed_form_greeks(twin), largest_error=0.1)


def test_a_wide_bump_narrows_beside_a_barrier_that_only_a_formula_knows_of():
    terms = {**TERMS, "spot": 126, "barrier": 130, "fixings": 52}
    result = mcx.price(
        **terms, payoff="IF(MAX(S) < barrier, MAX(ST - strike, 0), 0)", paths=2**17, greeks="delta"
    )
    assert_greeks(result, {"delta": differentiate(discrete_knock_out_call, terms)["delta"]})


def test_gamma_is_not_smeared_over_a_formulas_barrier_beside_the_spot():
    terms = {**TERMS, "barrier": 97, "fixings": 52}
    payoff = "IF(MIN(S) > barrier, MAX(ST - strike, 0), 0)"
    results = [mcx.price(**terms, payoff=payoff, paths=4096, greeks="gamma", seed=seed) for seed in range(8)]
    true = differentiate(discrete_knock_out_call, terms)["gamma"]
    assert abs(np.mean([(result.gamma - true) / result.gamma_error for result in results])) < 1.3


def test_what_defaults_to_the_spot_moves_with_it():
    lookback = mcx.price(**MARKET, product="lookback", type="call", fixings=4, greeks=True)
    assert lookback.delta == pytest.approx(lookback.closed_form / 100, abs=4.5 * lookback.delta_error)
    struck_today = mcx.price(**MARKET, payoff="MAX(ST / S0 - 1, 0)", greeks="delta")
    assert abs(struck_today.delta) < 1e-9


def test_vega_is_in_the_root_of_v0_under_heston():
    trade = {**CALL, **FLAT_HESTON, "kappa": 2, "theta": 0.09, "vol_of_vol": 0.4, "rho": -0.6}
    true = closed_form_greeks(
        trade | {"vol": 0.2}, rename=lambda terms: terms | {"vol": None, "v0": terms["vol"] ** 2}
    )
    assert_greeks(mcx.price(**trade, steps=32, paths=2**13, greeks=True), true)


def test_vega_is_zero_where_v0_is():
    trade = {**CALL, **FLAT_HESTON, "v0": 0, "kappa": 2, "vol_of_vol": 0.3}
    assert mcx.price(**trade, steps=8, paths=2048, greeks="vega").vega == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("fixings", [1, 63])
def test_garch_theta_is_the_change_over_one_day(fixings):
    constant_variance = {"model": "garch", "garch_omega": 0, "garch_alpha": 0, "garch_beta": 1}
    terms = {**TERMS, "expiry": 0.25, "fixings": fixings}
    result = mcx.price(**{**GEOMETRIC, **terms}, **constant_variance, paths=2**14, greeks="theta")
    # Where a fixing is due within the day, it is the change over the day before.
    start = 0 if fixings == 1 else -1 / 252
    change = geometric_asian_call(**terms, elapsed=start + 1 / 252) - geometric_asian_call(
        **terms, elapsed=start
    )
    assert_greeks(result, {"theta": 252 * change})


def test_an_ito_model_has_a_vega_only_if_it_names_vol():
    trade = {**CALL, "model": "ito", "drift": "rate * S", "steps": 128, "paths": 4096, "greeks": "vega"}
    assert mcx.price(**{**trade, "vol": None}, diffusion="0.2 * S").vega is None
    assert_greeks(mcx.price(**trade, diffusion="vol * S"), {"vega": closed_form_greeks(CALL)["vega"]})


@pytest.mark.parametrize(
    "terms",
    [{"product": "spread", "strike": 0}, {"product": "rainbow", "rainbow": "max"}],
    ids=["spread", "rainbow"],
)
def test_each_asset_has_its_own_delta_gamma_and_vega(terms):
    trade = {
        **CALL,
        "spot": [100, 95],
        "vol": [0.2, 0.3],
        "dividend_yield": [0.03, 0],
        "correlation": 0.4,
        **terms,
    }
    result = mcx.price(**trade, paths=2**15, greeks=True)
    for asset in range(2):

        def as_lists(terms, asset=asset):
            return terms | {
                name: [terms[name] if n == asset else trade[name][n] for n in range(2)]
                for name in ("spot", "vol")
            }

        own = {name: trade[name][asset] for name in ("spot", "vol")}
        true = closed_form_greeks(trade | own, rename=as_lists)
        assert_greeks(result, {name: true[name] for name in GREEKS if abs(true[name]) > 1e-6}, asset=asset)


@pytest.mark.parametrize("assets", [2, 11])
def test_fully_correlated_assets_share_the_greeks_of_one(assets):
    trade = {**CALL, "spot": [100] * assets, "product": "basket", "correlation": 1}
    result, one = mcx.price(**trade, paths=2**14, greeks="delta;vega"), closed_form_greeks(CALL)
    assert len(result.delta) == len(result.vega_error) == assets
    assert_greeks(result, {name: one[name] / assets for name in ("delta", "vega")}, asset=assets - 1)


def test_delta_and_gamma_follow_their_curves_across_a_discrete_barrier():
    trade = barrier("up-and-out", 130, fixings=12)
    for spot in range(120, 141, 4):
        true = differentiate(discrete_knock_out_call, {**TERMS, "spot": spot, "fixings": 12, "barrier": 130})
        result = mcx.price(**{**trade, "spot": spot}, paths=2**14, greeks="delta;gamma")
        assert result.delta == pytest.approx(true["delta"], abs=0.003)
        assert result.gamma == pytest.approx(true["gamma"], abs=0.0006)


@pytest.mark.parametrize("trade", [DIGITAL, barrier("up-and-out", 130)], ids=["digital", "barrier"])
def test_the_errors_match_the_spread_over_seeds(trade):
    results = [mcx.price(**trade, seed=seed, paths=4096, greeks="delta;gamma;vega") for seed in range(100)]
    true = closed_form_greeks(trade)
    for name in GREEKS[:3]:
        values, errors = (
            np.array([getattr(result, name + end) for result in results]) for end in ("", "_error")
        )
        assert np.mean(np.abs(values - true[name]) < 2.04 * errors) >= 0.9
        assert 0.8 < np.sqrt(np.mean(errors**2)) / values.std() < 1.5


def test_far_out_of_the_money_the_error_allows_for_truncation():
    result = mcx.price(
        type="call", spot=100, strike=200, expiry=1, rate=0, vol=0.08, greeks="vega", paths=2**20
    )
    d1 = np.log(0.5) / 0.08 + 0.04
    assert (
        abs(result.vega - 100 * np.exp(-(d1**2) / 2) / sqrt(2 * np.pi))
        < 3 * result.vega_error
        < 1e-3 * result.vega
    )
