import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.references import CALL, CALL_PRICE, assert_holds

import mcx
from mcx._models.correlation import nearest_correlation

quick = settings(derandomize=True, max_examples=25, deadline=None)
markets = st.fixed_dictionaries(
    {
        "spot": st.just(100.0),
        "strike": st.floats(70, 140),
        "expiry": st.floats(0.05, 5),
        "rate": st.floats(-0.02, 0.1),
        "dividend_yield": st.floats(0, 0.06),
        "vol": st.floats(0.1, 0.7),
        "rel_tolerance": st.just(2e-3),
        "tolerance": st.just(1e-3),
    }
)


def assert_sum(value, *signed):
    total, error = sum(sign * r.price for sign, r in signed), sum(r.std_error for _, r in signed)
    assert abs(total - value) <= 4.5 * error + 1e-9


@quick
@given(markets, st.integers(1, 20))
def test_asian_call_less_put_is_the_forward_on_the_average(market, fixings):
    call, put = (mcx.price(**market, product="asian", type=kind, fixings=fixings) for kind in ("call", "put"))
    times = np.arange(1, fixings + 1) / fixings * market["expiry"]
    average = 100 * np.exp((market["rate"] - market["dividend_yield"]) * times).mean()
    assert_sum(
        math.exp(-market["rate"] * market["expiry"]) * (average - market["strike"]), (1, call), (-1, put)
    )


@quick
@given(
    markets,
    st.sampled_from(["up-and", "down-and", "double"]),
    st.sampled_from([1, 7, "continuous"]),
    st.sampled_from(["call", "put"]),
)
def test_knock_in_plus_knock_out_is_the_european(market, side, fixings, kind):
    terms = {
        **market,
        "type": kind,
        "product": "barrier",
        "lower_barrier": 80,
        "upper_barrier": 125,
        "fixings": fixings,
    }
    pair = [(1, mcx.price(**terms, barrier_type=f"{side}-{way}")) for way in ("in", "out")]
    assert_sum(mcx.price(**market, type=kind).closed_form, *pair)
    for _, result in pair:
        assert_holds(result, result.price if result.closed_form is None else result.closed_form, 1e-9)


@quick
@given(markets, st.sampled_from(["european", "digital", "asian", "lookback"]), st.floats(0.1, 20))
def test_on_shared_numbers_a_call_falls_with_its_strike(market, product, rise):
    terms = {
        **market,
        "product": product,
        "type": "call",
        "stream": "shared",
        "method": "plain",
        "paths": 500,
    }
    assert mcx.price(**terms).price >= mcx.price(**{**terms, "strike": market["strike"] + rise}).price


@pytest.mark.parametrize(
    "terms",
    [
        {"product": "asian", "fixings": 9},
        {"product": "asian", "fixings": 9, "strike_type": "floating", "strike": None, "type": "put"},
        {"product": "digital", "digital_type": "asset", "type": "put"},
        {
            "product": "barrier",
            "barrier_type": "double-in",
            "lower_barrier": 85,
            "upper_barrier": 120,
            "fixings": 1,
            "rebate": 1,
        },
        {
            "product": "barrier",
            "barrier_type": "up-and-out",
            "barrier": 125,
            "dividend_yield": 0.05,
            "rebate": 2,
        },
        {
            "product": "spread",
            "spot": [100, -20],
            "vol": [20, 9],
            "dividend_yield": [0.3, -0.2],
            "correlation": 0.6,
        },
    ],
)
@pytest.mark.parametrize("method", ["auto", "antithetic"])
def test_bachelier_products_agree_with_their_formulas(terms, method):
    result = mcx.price(**{**CALL, "model": "bachelier", "vol": 20, **terms}, method=method, paths=200_000)
    assert_holds(result, result.closed_form)


@pytest.mark.parametrize(
    "terms",
    [
        {
            "product": "touch",
            "type": None,
            "strike": None,
            "barrier_type": "double-in",
            "lower_barrier": 85,
            "upper_barrier": 120,
            "pay_at": "hit",
            "fixings": 9,
            "rate": 0.3,
        },
        {
            "product": "barrier",
            "barrier_type": "down-and-out",
            "barrier": 90,
            "fixings": [0.2, 0.7],
            "rebate": 5,
            "model": "bachelier",
            "vol": 20,
        },
        {"product": "lookback", "type": "put", "strike": None, "fixings": [0.2, 0.7], "running_max": 104},
        {
            "product": "asian",
            "strike_type": "floating",
            "strike": None,
            "fixings": 4,
            "dividends": "0.3:5;0.9:4",
        },
        {"product": "digital", "dividends": "0.3:5;1:4"},
        {
            "product": "basket",
            "spot": [90, 110],
            "vol": [0.2, 0.4],
            "correlation": 0.3,
            "fixings": 4,
            "digital_type": "cash",
        },
    ],
)
def test_without_a_formula_auto_agrees_with_bare_paths(terms):
    bare = mcx.price(**{**CALL, **terms}, method="sobol+bridge", paths=2**19)
    assert_holds(mcx.price(**{**CALL, **terms}, rel_tolerance=2e-4), bare.price, 4.5 * bare.std_error)


def test_a_hundred_perfectly_correlated_assets_are_one():
    assert_holds(mcx.price(**{**CALL, "spot": [100] * 100}, product="basket", correlation=1), CALL_PRICE)


def test_an_impossible_correlation_names_its_smallest_eigenvalue_unless_repaired():
    terms = {**CALL, "product": "basket", "spot": [100] * 3}
    with pytest.raises(mcx.TradeError, match=r"smallest eigenvalue is -0\.8"):
        mcx.price(**terms, correlation=[0.9, 0.9, -0.9])
    repaired = mcx.price(**terms, correlation=[0.9, 0.9, -0.9], repair_correlation=True)
    assert repaired.status == "warning"
    assert_holds(repaired, mcx.price(**terms, correlation=[0.5, 0.5, -0.5], rel_tolerance=1e-4).price, 4e-3)


def test_repair_finds_highams_nearest_matrix():
    repaired = nearest_correlation(np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]]))
    np.testing.assert_allclose(repaired[np.triu_indices(3, 1)], [0.7607, 0.1573, 0.7607], atol=1e-4)
