import numpy as np
import pytest
from support.textbook import ASIAN_PUT, CALL_AT_THE_MONEY, PUT_OF_50_DATES, UP_AND_OUT

import mcx
from mcx._toolkit.convergence import fitted_rate


@pytest.fixture(scope="module")
def compared():
    return mcx.compare(**UP_AND_OUT, paths=2**14, tolerance=0.01).set_index("method")


def test_every_method_that_applies_is_compared_and_agrees(compared):
    assert {"antithetic", "control", "stratified", "truncated", "conditional", "sobol"} < set(compared.index)
    assert (compared.index[0], compared.index[-1]) == ("plain", "auto")
    assert (abs(compared["price"] - 1.846967) < 4 * compared["std_error"] + 1e-6).all()


def test_a_row_is_what_pricing_with_that_method_gives(compared):
    for method in ("plain", "stratified+truncated", "auto"):
        assert mcx.price(**UP_AND_OUT, paths=2**14, method=method).price == compared.loc[method, "price"]


def test_the_gain_is_for_equal_work(compared):
    plain, work = compared.loc["plain"], compared["std_error"] ** 2 * compared["time"]
    np.testing.assert_allclose(compared["gain"], work["plain"] / work)
    np.testing.assert_allclose(compared["variance_ratio"], (plain["std_error"] / compared["std_error"]) ** 2)


@pytest.mark.parametrize("method", ["plain", "truncated"])
def test_the_paths_needed_reach_the_tolerance(compared, method):
    needed = int(compared.loc[method, "paths_needed"])
    assert mcx.price(**UP_AND_OUT, method=method, paths=needed).std_error == pytest.approx(0.01, rel=0.03)


def test_balanced_points_are_not_extrapolated_to_fewer_paths(compared):
    assert np.isnan(compared.loc["sobol", "paths_needed"])


def test_a_method_that_cannot_apply_is_left_out_unless_it_was_asked_for():
    assert "truncated" not in set(mcx.compare(**ASIAN_PUT, paths=256)["method"])
    for asked in ({"methods": ["truncated"]}, {"method": "truncated"}):
        with pytest.raises(mcx.TradeError, match="truncated cannot apply"):
            mcx.compare(**ASIAN_PUT, paths=256, **asked)


def test_a_controls_settings_reach_only_the_methods_that_have_one():
    frame = mcx.compare(
        **ASIAN_PUT, paths=10_000, control="geometric", control_coefficient=1, methods=["control"]
    )
    assert list(frame["method"]) == ["plain", "control"]
    assert frame["message"][0] == ""
    assert frame["std_error"][1] == pytest.approx(0.00038, rel=0.08)


def test_a_formulas_own_keywords_come_through():
    trade = {"payoff": "bonus * (ST > 100)", "bonus": 3, "spot": 100, "rate": 0, "vol": 0.2, "expiry": 1}
    assert mcx.compare(**trade, paths=4096, methods=["sobol"])["price"][1] == pytest.approx(
        3 * 0.460172, abs=0.01
    )


def test_a_certain_trade_has_nothing_to_study():
    certain = CALL_AT_THE_MONEY | {"spot": 110, "expiry": 0}
    assert mcx.compare(**certain)[["method", "price", "paths", "gain"]].to_numpy().tolist() == [
        ["plain", 10, 0, 1]
    ]
    assert (mcx.convergence(**certain, runs=2)["spread"] == 0).all()


@pytest.mark.parametrize(("method", "least", "most"), [("plain", -0.55, -0.45), ("sobol", -1.2, -0.85)])
def test_the_spread_falls_at_the_methods_rate_and_matches_the_errors_reported(method, least, most):
    frame = mcx.convergence(**CALL_AT_THE_MONEY, method=method, runs=64)
    assert list(frame["paths"]) == [256, 1024, 4096, 16384, 65536]
    assert least < fitted_rate(frame) < most
    assert (frame["spread"] / frame["std_error"]).between(0.7, 1.25).all()
    assert (abs(frame["mean"] - frame["closed_form"]) < 0.42 * frame["spread"]).all()


def test_the_summary_is_of_runs_that_are_all_different_and_follow_the_seed():
    frames = [
        mcx.convergence(**ASIAN_PUT, sizes=[300, 100], runs=5, method="plain", seed=seed)
        for seed in (0, 0, 1)
    ]
    first, again, other = (np.stack(frame["prices"]) for frame in frames)
    np.testing.assert_array_equal(first, again)
    assert len({*first.flat, *other.flat}) == 20
    np.testing.assert_allclose(frames[0]["spread"], first.std(axis=1, ddof=1))


def test_all_the_runs_take_the_same_steps():
    heston = {
        "model": "heston",
        "vol": None,
        "v0": 0.04,
        "kappa": 2,
        "theta": 0.04,
        "vol_of_vol": 0.4,
        "rho": -0.3,
    }
    (row,) = mcx.convergence(**CALL_AT_THE_MONEY | heston, sizes=[2**15]).itertuples()
    assert row.spread < 1.5 * row.std_error
    assert abs(row.mean - row.closed_form) < row.bias < 0.01


def test_early_exercise_can_be_compared():
    frame = mcx.compare(**PUT_OF_50_DATES, paths=2048, methods=["control"])
    assert (abs(frame["price"] - 4.4778) < 3.5 * frame["std_error"] + frame["bias"]).all()
    assert frame["variance_ratio"][1] > 10


@pytest.mark.parametrize("study", [mcx.compare, mcx.convergence])
def test_a_bad_trade_is_refused_as_pricing_refuses_it(study):
    with pytest.raises(mcx.TradeError, match="strike is missing: give strike="):
        study(**CALL_AT_THE_MONEY | {"strike": None})


@pytest.mark.parametrize("bad", [{"runs": 1}, {"sizes": []}, {"sizes": [0]}])
def test_bad_sizes_are_refused(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        mcx.convergence(**CALL_AT_THE_MONEY, **bad)
