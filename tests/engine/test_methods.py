import numpy as np
import pandas as pd
import pytest
from support.references import CALL, CALL_PRICE, MARKET, assert_holds

import mcx

ASIAN = {**CALL, "product": "asian", "fixings": 12}
KNOCK_IN = {
    **CALL,
    "product": "barrier",
    "type": "put",
    "barrier_type": "down-and-in",
    "barrier": 80,
    "dividend_yield": 0.02,
    "vol": 0.25,
    "fixings": 12,
}
# By deterministic quadrature.
ASIAN_PRICE, KNOCK_IN_PRICE = 6.15604077, 6.4023626

ALONE = ["antithetic", "control", "stratified", "importance", "conditional", "sobol", "halton"]
TOGETHER = [
    "antithetic+control",
    "stratified+antithetic+control",
    "stratified+importance+conditional",
    "sobol+bridge",
    "halton+pca",
    "sobol+pca+antithetic+importance+conditional+control",
]


@pytest.mark.parametrize("method", ALONE + TOGETHER)
@pytest.mark.parametrize(
    ("trade", "reference"), [(CALL, CALL_PRICE), (ASIAN, ASIAN_PRICE), (KNOCK_IN, KNOCK_IN_PRICE)]
)
def test_each_method_is_unbiased_and_beats_plain(trade, reference, method):
    result = mcx.price(**trade, method=method, paths=2**18)
    assert_holds(result, reference)
    assert (result.method, result.paths, result.status) == (method, 2**18, "ok")
    assert 0 < result.std_error < mcx.price(**trade, method="plain", paths=2**18).std_error


@pytest.mark.parametrize(
    "method", ["truncated", "stratified+truncated", "sobol+pca+truncated", "antithetic+truncated"]
)
@pytest.mark.parametrize(
    "terms",
    [
        {"strike": 250},
        {"type": "put", "strike": 60, "vol": "0.5:0.3;1:0.25", "steps": 5},
        {"model": "bachelier", "vol": 9, "strike": 130, "steps": 3},
    ],
)
def test_truncation_samples_only_where_the_trade_pays(method, terms):
    result = mcx.price(**{**CALL, **terms}, method=method, paths=40_000)
    assert_holds(result, result.closed_form)
    assert result.std_error < 0.01 * result.price


@pytest.mark.parametrize(
    ("terms", "control"),
    [
        (ASIAN, "geometric;average;final_price;european"),
        ({**ASIAN, "past_fixings": 5, "past_average": 93, "include_spot": True}, "geometric;european"),
        ({**ASIAN, "strike": None, "strike_type": "floating"}, "geometric;average"),
        ({**ASIAN, "model": "bachelier", "vol": 20}, "average;european"),
        ({**CALL, "product": "lookback", "fixings": 12}, "european;final_price;log_extreme"),
        ({**CALL, "product": "lookback", "fixings": 5, "strike": None, "steps": 10}, "log_extreme"),
        (KNOCK_IN, "european;final_price"),
        (
            {
                **CALL,
                "product": "basket",
                "spot": [90, 110],
                "vol": [0.2, 0.4],
                "correlation": 0.3,
                "fixings": 3,
            },
            "geometric;average;final_price",
        ),
    ],
)
@pytest.mark.parametrize("method", ["sobol+bridge", "sobol+bridge+conditional"])
def test_each_controls_mean_is_exact(terms, control, method):
    """Taking off twenty times a control's error would magnify any fault in its mean."""
    reference = mcx.price(**terms, paths=2**16, seed=1)
    for name in control.split(";"):
        result = mcx.price(
            **terms, method=method + "+control", control=name, control_coefficient=20, paths=2**16
        )
        assert_holds(result, reference.price, 4.5 * reference.std_error)


def test_the_continuous_lookback_controls_the_discrete_one():
    trade = {**MARKET, "product": "lookback", "type": "put", "fixings": 50, "paths": 50_000}
    result = mcx.price(**trade, method="control", control="lookback")
    assert_holds(result, result.closed_form)
    assert result.std_error < mcx.price(**trade, method="plain").std_error / 8


@pytest.mark.parametrize(
    "trade",
    [CALL, ASIAN, KNOCK_IN, {**CALL, "product": "lookback"}, {**CALL, "product": "forward", "type": None}],
)
def test_the_method_reported_is_valid_input(trade):
    automatic = mcx.price(**trade)
    again = mcx.price(**trade, method=automatic.method)
    assert again.method == automatic.method
    assert_holds(again, automatic.price, 4.5 * automatic.std_error + 1e-12)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({**CALL, "method": "sobol+halton"}, "halton"),
        ({**CALL, "method": "truncated+control"}, "leaves out"),
        ({**ASIAN, "method": "truncated"}, "truncated"),
        ({**CALL, "product": "lookback", "method": "conditional"}, "conditional"),
        ({**CALL, "method": "sobol", "normal": "excel12"}, "inversion"),
        ({**CALL, "control": "european"}, "final_price"),
        ({**ASIAN, "average": "geometric", "control": "geometric"}, "the trade itself"),
        ({**CALL, "scheme": "qe"}, "scheme"),
        ({**CALL, "steps": 10**7}, "limit"),
    ],
)
def test_what_cannot_apply_is_an_error(terms, words):
    with pytest.raises(mcx.TradeError, match=words):
        mcx.price(**terms)


@pytest.mark.parametrize(
    ("method", "asked", "run"),
    [("plain", 1001, 1001), ("antithetic", 1001, 1002), ("sobol", 10_000, 10_240), ("plain", 1, 2)],
)
def test_paths_are_rounded_up_only_as_far_as_the_method_needs(method, asked, run):
    assert mcx.price(**CALL, method=method, paths=asked).paths == run


@pytest.mark.parametrize("method", ["auto", "plain", "stratified", "halton"])
def test_whichever_tolerance_is_met_first_ends_the_run(method):
    result = mcx.price(**KNOCK_IN, method=method, tolerance=0.02, rel_tolerance=1e-6)
    assert 0.004 < result.std_error <= 0.02
    assert result.status == "ok"


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"strike": 400, "method": "plain", "paths": 10_000}, "no path paid"),
        ({"strike": 400, "method": "sobol"}, "no path paid"),
        ({"strike": 20, "method": "control", "paths": 10_000}, "same value"),
        ({"vol": 1.5, "expiry": 5, "method": "plain", "paths": 10_000}, "skewed"),
        ({"method": "plain", "max_paths": 5000}, "max_paths"),
        ({"strike": 230, "normal": "excel12", "paths": 10**6}, "excel12"),
    ],
)
def test_an_interval_that_cannot_be_trusted_draws_a_warning(terms, words):
    result = mcx.price(**{**CALL, **terms})
    assert result.status == "warning"
    assert words in result.message
    assert result.std_error > 0


@pytest.mark.parametrize("strike", range(80, 125, 3))
def test_a_digital_on_sobol_points_never_reads_an_error_of_zero(strike):
    result = mcx.price(**{**CALL, "strike": strike}, product="digital", method="sobol", paths=4096)
    assert_holds(result, result.closed_form)


def test_the_bias_of_twelve_uniforms_is_reported():
    result = mcx.price(**CALL, normal="excel12", paths=8_000_000)
    assert result.price - CALL_PRICE == pytest.approx(result.bias, abs=3 * result.std_error)
    assert result.bias > 6 * result.std_error


def test_a_continuous_average_reports_the_bias_of_its_steps():
    trade = {**ASIAN, "fixings": "continuous", "average": "geometric", "rel_tolerance": 1e-4}
    coarse, automatic = mcx.price(**trade, steps=4), mcx.price(**trade)
    assert coarse.closed_form - coarse.price == pytest.approx(coarse.bias, rel=0.25)
    assert 0 < automatic.bias <= 1e-4 * automatic.price
    assert_holds(automatic, automatic.closed_form)


def test_the_interval_is_students_widened_by_the_bias():
    result = mcx.price(**ASIAN | {"fixings": "continuous"}, confidence=0.99, method="sobol")
    assert result.ci_high - result.price == pytest.approx(2.744042 * result.std_error + result.bias)


def test_a_lookback_whose_extreme_is_out_of_reach_draws_no_warning():
    result = mcx.price(**CALL, product="lookback", running_max=400, fixings=12)
    assert result.price == pytest.approx(300 * 0.951229424500714)
    assert result.status == "ok"
    assert result.std_error > 0


def test_a_handful_of_paths_draws_a_warning():
    assert "too few samples" in mcx.price(**CALL, paths=1).message
    assert mcx.price(**CALL, paths=32).status == "ok"


def test_evenly_spaced_points_are_unbiased_even_in_part_of_a_block():
    rows = pd.DataFrame([CALL | {"id": str(n), "paths": 96} for n in range(150)]).mc.price(threads=1)
    assert abs(rows.mc_price.mean() - CALL_PRICE) < 4 * rows.mc_price.sem()


def test_a_put_pays_its_strike_where_the_price_underflows():
    result = mcx.price(**CALL | {"type": "put", "spot": 1e-250, "strike": 1, "vol": 19}, method="conditional")
    assert result.price == pytest.approx(np.exp(-0.05))
