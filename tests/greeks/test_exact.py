"""Greeks of prices that need no sampling."""

from math import exp

import pytest
from support.greeks import GREEKS

import mcx

MARKET = {"spot": 100, "rate": 0.05, "expiry": 2, "vol": 0.2}
CALL = {**MARKET, "type": "call", "strike": 90}
HESTON = {
    "model": "heston",
    "vol": None,
    "v0": 0.04,
    "kappa": 1,
    "theta": 0.04,
    "vol_of_vol": 0.5,
    "rho": -0.5,
}
DISCOUNT = exp(-0.1)


def exact_greeks(**trade):
    result = mcx.price(**trade, greeks=True)
    assert [getattr(result, f"{name}_error") for name in GREEKS] == [0] * 5
    return [getattr(result, name) for name in GREEKS]


def near(values):
    return pytest.approx(values, rel=1e-7, abs=0)


def test_a_stock_has_a_delta_of_exactly_one():
    assert exact_greeks(product="stock", spot=37.13) == [1, 0, 0, 0, 0]


@pytest.mark.parametrize("changes", [{}, {"vol": None}, {"method": "plain", "paths": 256}, HESTON])
def test_a_forward_has_exact_greeks(changes):
    held, owed = exp(-0.06), 90 * DISCOUNT
    found = exact_greeks(**{**MARKET, **changes}, product="forward", strike=90, dividend_yield=0.03)
    assert found == near([held, 0, 0, 2 * owed, 3 * held - 0.05 * owed])


def test_a_forward_on_a_mean_reverting_price_has_exact_greeks():
    memory = exp(-3)
    price = DISCOUNT * (110 - 10 * memory - 90)
    found = exact_greeks(**MARKET, product="forward", strike=90, model="ou", kappa=1.5, theta=110)
    assert found == near([DISCOUNT * memory, 0, 0, -2 * price, 0.05 * price - 15 * DISCOUNT * memory])


def test_a_call_with_no_vol_has_the_greeks_of_a_forward():
    assert exact_greeks(**{**CALL, "vol": 0}) == near([1, 0, 0, 180 * DISCOUNT, -4.5 * DISCOUNT])


def test_an_expired_trade_has_greeks_of_zero():
    assert exact_greeks(**{**CALL, "expiry": -0.1}) == [0] * 5


def test_a_call_on_its_last_day_has_only_a_delta():
    assert exact_greeks(**{**CALL, "expiry": 0}) == [1, 0, 0, 0, 0]


def test_a_bump_does_not_reach_a_strike_just_beside_the_spot_at_expiry():
    assert exact_greeks(**{**CALL, "expiry": 0, "strike": 99.99}) == near([1, 0, 0, 0, 0])


def test_a_greek_that_does_not_exist_is_empty_with_a_warning():
    result = mcx.price(**{**CALL, "expiry": 0, "strike": 100}, greeks=True)
    assert (result.delta, result.gamma, result.gamma_error) == (0.5, None, None)
    assert "gamma is left empty" in result.message


def test_vega_is_empty_at_the_money_with_no_vol():
    result = mcx.price(**{**CALL, "vol": 0, "rate": 0, "strike": 100}, greeks="vega")
    assert result.vega is None
    assert "vega" in result.message


@pytest.mark.parametrize("spot", [110, 110.01])
def test_a_bump_does_not_revive_a_trade_that_is_knocked_out(spot):
    terms = {
        "product": "barrier",
        "barrier_type": "up-and-out",
        "barrier": 110,
        "rebate": 3,
        "pay_at": "expiry",
    }
    assert exact_greeks(**{**CALL, "spot": spot}, **terms) == near([0, 0, 0, -6 * DISCOUNT, 0.15 * DISCOUNT])


def test_an_asian_with_every_fixing_known_is_a_bond():
    found = exact_greeks(**CALL, product="asian", fixings=0, past_fixings=12, past_average=100)
    assert found == near([0, 0, 0, -20 * DISCOUNT, 0.5 * DISCOUNT])


def test_a_put_that_is_exercised_today_is_short_the_stock():
    assert exact_greeks(**MARKET, product="american", type="put", strike=200) == [-1, 0, 0, 0, 0]


def test_a_bermudan_with_no_vol_has_the_greeks_of_its_best_date():
    found = exact_greeks(**{**MARKET, "vol": 0}, product="bermudan", type="put", strike=200, exercises=2)
    assert found == near([-1, 0, 0, -200 * exp(-0.05), 10 * exp(-0.05)])


def test_a_basket_with_no_vol_has_its_weights_as_deltas():
    trade = {**CALL, "spot": [100, 80], "vol": 0, "weights": [0.25, 1], "correlation": 0.5}
    assert mcx.price(**trade, product="basket", greeks="delta").delta == near((0.25, 1))
