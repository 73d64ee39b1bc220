import math

import numpy as np
import pandas as pd
import pytest
from support.references import CALL, MARKET

import mcx
from mcx._engine.totals import total

DISCOUNT = math.exp(-0.05)
KNOCK_OUT = {**CALL, "product": "barrier", "barrier_type": "down-and-out", "barrier": 90, "rebate": 3}
TOUCH = {**MARKET, "product": "touch", "barrier_type": "up-and-in", "barrier": 103}
ASIAN = {**CALL, "product": "asian"}


@pytest.mark.parametrize(
    ("terms", "value"),
    [
        ({**CALL, "expiry": 0, "spot": 105}, 5),
        ({**CALL, "expiry": 0, "product": "digital"}, 0),
        ({**CALL, "vol": "1:0;2:0.2"}, 100 - 100 * DISCOUNT),
        ({**CALL, "vol": 0}, 100 - 100 * DISCOUNT),
        ({**CALL, "vol": 0, "rate": 0, "product": "digital"}, 0),
        ({**CALL, "vol": 0, "dividends": "1:2"}, 100 - 102 * DISCOUNT),
        ({**CALL, "type": "put", "spot": 0}, 100 * DISCOUNT),
        ({**CALL, "type": "put", "strike": 0}, 0),
        ({"product": "stock", "spot": 42}, 42),
        ({**MARKET, "product": "forward", "strike": 90, "vol": None}, 100 - 90 * DISCOUNT),
        ({**ASIAN, "fixings": 0, "past_fixings": 3, "past_average": 104}, 4 * DISCOUNT),
        ({**ASIAN, "type": "put", "fixings": 1, "past_fixings": 9, "past_average": 120}, 0),
        ({**ASIAN, "expiry": 0, "spot": 110, "fixings": 1, "past_fixings": 1, "past_average": 104}, 7),
        ({**ASIAN, "vol": 0, "fixings": "continuous"}, DISCOUNT * (2000 * math.expm1(0.05) - 100)),
        ({**KNOCK_OUT, "spot": 90}, 3),
        ({**KNOCK_OUT, "spot": 85, "pay_at": "expiry"}, 3 * DISCOUNT),
        ({**KNOCK_OUT, "knocked": True}, 0),
        ({**KNOCK_OUT, "spot": 85, "expiry": 0, "fixings": 4}, 3),
        ({**KNOCK_OUT, "barrier_type": "up-and-out", "barrier": 100, "spot": 95, "rebate": 0}, 0),
        ({**TOUCH, "vol": 0, "pay_at": "hit"}, 100 / 103),
        ({**TOUCH, "knocked": True, "cash": 5}, 5 * DISCOUNT),
        ({**MARKET, "product": "lookback", "type": "put", "expiry": 0, "running_max": 120}, 20),
        (
            {
                **CALL,
                "product": "rainbow",
                "rainbow": "max",
                "spot": [90, 120],
                "correlation": 0,
                "expiry": 0,
            },
            20,
        ),
    ],
)
def test_a_certain_trade_is_exact_and_needs_no_paths(terms, value):
    result = mcx.price(**terms)
    assert result.price == pytest.approx(value, abs=1e-9)
    assert (result.std_error, result.bias, result.paths, result.status) == (0, 0, 0, "ok")


def test_a_forward_is_matched_by_its_control():
    result = mcx.price(**MARKET, product="forward", strike=100 / DISCOUNT)
    assert result.price == pytest.approx(0, abs=1e-12)
    assert (result.std_error, result.method, result.status) == (0, "control", "ok")


@pytest.mark.parametrize(
    ("terms", "value"),
    [
        ({**CALL, "strike": 0}, 100),
        ({**ASIAN, "fixings": 1, "past_fixings": 3, "past_average": 140}, 25 + 5 * DISCOUNT),
    ],
)
@pytest.mark.parametrize("method", ["auto", "sobol+conditional+control"])
def test_an_option_that_is_sure_to_pay_is_matched_too(terms, value, method):
    result = mcx.price(**terms, method=method, greeks="delta")
    assert result.price == pytest.approx(value)
    assert result.delta == pytest.approx(0.25 if "fixings" in terms else 1)
    assert (result.std_error, result.status) == (0, "ok")


def test_todays_spot_is_not_tested_against_a_barrier_on_dates():
    assert mcx.price(**{**KNOCK_OUT, "spot": 89, "rebate": 0}, fixings=4).price > 2


def test_an_option_too_far_out_for_a_double_is_not_called_exact():
    result = mcx.price(**{**CALL, "strike": 300, "expiry": 0.001})
    assert (result.price, result.status) == (0, "ok")
    assert result.std_error > 0


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({**CALL, "barrier": 120}, "barrier is 120 but product is empty"),
        ({"type": "call", "spot": 100}, "strike, expiry, rate and vol are missing"),
        ({**CALL, "spot": -1}, "spot is -1"),
        ({**CALL, "spot": [1, 2]}, "spot lists 2"),
        ({**CALL, "vol": "0.5:0.3;1:0.2"}, "at least 0.212132"),
        ({**ASIAN, "past_fixings": 3}, "past_average is missing"),
        ({**ASIAN, "fixings": [0.5, 1.5]}, "after the expiry"),
        ({**ASIAN, "fixings": 10**6}, "limit"),
        ({**KNOCK_OUT, "barrier": None}, "barrier is missing"),
        (
            {**KNOCK_OUT, "barrier_type": "double-out", "lower_barrier": 120, "upper_barrier": 80},
            "under upper_barrier",
        ),
        ({**KNOCK_OUT, "barrier_type": "down-and-in", "pay_at": "hit"}, "pay_at is hit"),
        ({**CALL, "product": "basket", "spot": [1, 2]}, "correlation is missing"),
        (
            {**CALL, "product": "basket", "spot": [1, 2], "correlation": 0, "weights": [1, 2, 3]},
            "weights has 3",
        ),
    ],
)
def test_a_fault_is_named(terms, words):
    with pytest.raises(mcx.TradeError, match=words):
        mcx.price(**terms)


@pytest.mark.parametrize(
    ("terms", "column"),
    [
        ({**CALL, "product": "european", "barrier": 120}, "barrier"),
        ({**CALL, "kappa": 2}, "kappa"),
        ({**ASIAN, "strike_type": "floating"}, "strike"),
        ({**CALL, "method": "plain", "paths": 9000, "strata": 10}, "strata"),
        ({**CALL, "product": "lookback", "running_max": 90}, "running_max"),
    ],
)
def test_an_unused_term_draws_a_warning(terms, column):
    result = mcx.price(**terms)
    assert result.status == "warning"
    assert column in result.message


def test_zeros_and_the_users_own_greeks_draw_no_warning():
    assert (
        mcx.price(**ASIAN, barrier=0, knocked=False, correlation=0, theta=-6.4, rho=53, beta=1.2).status
        == "ok"
    )


def test_a_sign_and_a_side_count_once():
    book = pd.DataFrame(
        {"product": "stock", "spot": 2.0, "quantity": [5, -5, 5, -5], "side": ["sell", "sell", None, None]}
    )
    assert book.mc.price(multiplier=10).mc_value.tolist() == [-100, -100, 100, -100]


def test_errors_add_within_a_stream_and_in_quadrature_across_them():
    streams = np.array([7, 7, 8, 9], dtype=np.uint64)
    assert total(np.array([1.0, 2, 3, np.nan]), np.array([1.0, 2, 4, np.nan]), streams) == (6, 5)


def test_a_result_prints_rounded_to_its_error():
    result = mcx.Result(
        price=10.450583,
        std_error=0.00123,
        bias=0,
        ci_low=10.44817,
        ci_high=10.45299,
        paths=2048,
        method="sobol",
        status="warning",
        message="a < b",
    )
    assert repr(result).splitlines()[:2] == [
        "price       10.4506 +/- 0.0012",
        "interval    10.4482 to 10.4530",
    ]
    assert "a &lt; b" in result._repr_html_()
