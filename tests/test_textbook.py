"""The worked examples of the Monte Carlo texts, with their figures corrected where the texts are wrong."""

import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.textbook import ASIAN_PUT, CALL, CALL_AT_THE_MONEY, CALL_FOR_A_MONTH, PUT_OF_50_DATES, UP_AND_OUT

import mcx

WORKBOOK = Path(__file__).parents[1] / "workbooks" / "textbook.xlsx"
EIGHT_PATHS = [
    [101, 97.6424, 92.5815, 107.5178],
    [101, 101.2103, 105.1763, 102.4524],
    [101, 105.7802, 103.6010, 124.5115],
    [101, 96.4411, 98.7120, 108.3600],
    [101, 124.2345, 101.0564, 104.5315],
    [101, 95.8375, 93.7270, 99.3788],
    [101, 108.9554, 102.4177, 100.9225],
    [101, 104.1475, 113.2516, 115.0994],
]
FAMILIES = ["monomial", "laguerre", "hermite", "legendre", "chebyshev", "gegenbauer", "jacobi"]


def assert_agrees(result, known, uncertainty=1e-6):
    assert result.price == pytest.approx(known, abs=3.5 * result.std_error + result.bias + uncertainty)


@pytest.mark.parametrize("normal", ["box_muller", "inverse", "excel12"])
@pytest.mark.parametrize(("steps", "paths"), [(1, 1_000_000), (189, 50_000)])
def test_the_call_is_the_same_by_one_step_or_daily_and_by_each_normal(steps, paths, normal):
    assert_agrees(mcx.price(**CALL, steps=steps, normal=normal, method="plain", paths=paths), 11.021792)


def test_the_calls_single_paths_end_where_the_text_says():
    assert list(mcx.simulate(**CALL, normals=[[0.733449], [-0.18985]])[:, -1].round(2)) == [69.33, 50.35]


@pytest.mark.parametrize(
    ("trade", "runs", "known"), [(CALL_AT_THE_MONEY, 200, 14.231255), (CALL_FOR_A_MONTH, 20, 2.952868)]
)
def test_repeated_runs_centre_on_the_formula(trade, runs, known):
    frame = mcx.convergence(**trade, method="plain", sizes=[30_000], runs=runs)
    np.testing.assert_allclose(frame["closed_form"], known, atol=5e-7)
    assert (abs(frame["mean"] - known) < 3 * frame["std_error"] / runs**0.5).all()


def test_the_asian_put_has_its_price_and_not_the_texts():
    assert_agrees(mcx.price(**ASIAN_PUT, tolerance=2e-5), 1.11244, 6e-5)
    assert mcx.price(**ASIAN_PUT, average="geometric").closed_form == pytest.approx(1.135871, abs=5e-7)


@pytest.mark.parametrize(
    ("settings", "quoted"),
    [
        ({"method": "antithetic", "paths": 20_000}, 0.0090),
        ({"method": "control", "control": "geometric", "control_coefficient": 1, "paths": 10_000}, 0.00038),
        ({"method": "control", "control": "geometric", "paths": 10_000}, 0.00025),
    ],
)
def test_the_asian_puts_errors_are_those_quoted(settings, quoted):
    (row,) = mcx.convergence(**ASIAN_PUT | settings, sizes=[settings["paths"]], runs=8).itertuples()
    assert row.std_error == pytest.approx(quoted, rel=0.025)
    assert row.mean == pytest.approx(1.11244, abs=3 * quoted / 8**0.5 + 6e-5)


@pytest.mark.parametrize(
    ("settings", "most_error"),
    [
        ({"method": "plain"}, 0.0046),
        ({"method": "antithetic"}, 0.006),
        ({"method": "control", "control": "final_price"}, 0.0046),
        ({"method": "truncated"}, 0.0011),
        ({"method": "stratified", "strata": 100}, 0.0006),
        ({"method": "stratified", "strata": 10_000}, 0.00015),
        ({"method": "stratified", "strata": 500_000}, 0.00003),
    ],
)
def test_the_up_and_out_call_has_its_price_by_each_method(settings, most_error):
    result = mcx.price(**UP_AND_OUT, **settings, paths=1_000_000)
    assert_agrees(result, 1.846967)
    assert result.std_error < most_error


@pytest.mark.parametrize("scheme", ["euler", "milstein"])
def test_it_has_its_price_under_cev_by_each_scheme_and_on_workers(scheme):
    trade = UP_AND_OUT | {"model": "cev", "beta": 0.75, "scheme": scheme, "steps": 64, "paths": 2**16}
    result = mcx.price(**trade)
    assert_agrees(result, 4.4461, 5e-5)
    assert result.std_error + result.bias < 0.025
    with ThreadPoolExecutor(3) as workers:
        assert mcx.price(**trade, executor=workers).price == result.price


@pytest.mark.parametrize("basis", FAMILIES)
def test_least_squares_on_the_eight_paths_gives_the_texts_prices(basis):
    found = mcx.lsm(EIGHT_PATHS, type="put", strike=105, rate=0.05, expiry=3, basis=basis, degree=2)
    assert (round(found.price, 5), round(found.european, 4)) == (4.66262, 1.3680)


def test_the_misprinted_continuation_value_comes_out_right():
    found = mcx.lsm(EIGHT_PATHS, type="put", strike=105, rate=0.05, expiry=3, basis="monomial", degree=2)
    assert np.polynomial.polynomial.polyval(102.4177, found.coefficients[2]) == pytest.approx(
        1.2267, abs=1e-4
    )


def test_foresight_is_biased_high():
    """A rule on 10 dates, fitted to the few paths that it prices, seems to beat the best rule on 50."""
    terms = {name: PUT_OF_50_DATES[name] for name in ("type", "strike", "rate", "expiry")}
    sets = mcx.simulate(**PUT_OF_50_DATES, steps=10, paths=500).reshape(-1, 20, 11)
    in_sample = [mcx.lsm(paths, **terms, degree=3).price for paths in sets]
    assert np.mean(in_sample) > 4.4778 + 3 * stats.sem(in_sample)
    assert_agrees(mcx.price(**PUT_OF_50_DATES), 4.4778, 1e-4)


@pytest.mark.parametrize(("scheme", "order"), [("euler", 0.5), ("milstein", 1.0)])
def test_the_strong_orders_are_a_half_and_one(scheme, order):
    """On dX = X / 2 dt + sqrt(1 + X^2) dW, whose solution from 0 is sinh(W)."""
    process = {"model": "ito", "spot": 0, "drift": "S / 2", "diffusion": "SQRT(1 + S^2)", "expiry": 1}
    fine, steps = mcx.random.normals((4000, 256)), [16, 64, 256]
    errors = []
    for count in steps:
        normals = fine.reshape(4000, count, -1).sum(axis=2) * (count / 256) ** 0.5
        final = mcx.simulate(**process, scheme=scheme, normals=normals)[:, -1]
        errors.append(np.abs(final - np.sinh(fine.sum(axis=1) / 16)).mean())
    assert -np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(order, abs=0.04)


def test_the_reverting_process_takes_eulers_steps():
    normals = mcx.random.normals(100)
    path = mcx.simulate(model="ito", spot=1, drift="0.06 - S", diffusion="0.3", expiry=1, normals=normals)[0]
    np.testing.assert_allclose(np.diff(path), (0.06 - path[:-1]) * 0.01 + 0.3 * 0.1 * normals, atol=1e-14)


def test_twelve_uniforms_draw_a_warning_only_far_out_of_the_money():
    assert "excel12" in mcx.price(**CALL | {"strike": 220}, normal="excel12", paths=10_000).message
    assert mcx.price(**CALL, normal="excel12", paths=10_000).status == "ok"


def test_a_skewed_payoff_draws_a_warning_that_a_mean_shift_cures():
    rare = CALL_AT_THE_MONEY | {"strike": 280, "paths": 10_000}
    assert "too skewed" in mcx.price(**rare, method="plain").message
    shifted = mcx.price(**rare, method="importance")
    assert_agrees(shifted, shifted.closed_form)
    assert (shifted.status, shifted.std_error < 0.02 * shifted.price) == ("ok", True)


def test_conditioning_cuts_the_error_of_a_digital_on_an_index():
    """With bachelier's dynamics the index is normal, so its chance of ending above a level is known."""
    digital = {
        "product": "basket",
        "digital_type": "cash",
        "type": "call",
        "strike": 105,
        "rate": 0,
        "expiry": 1,
    }
    digital |= {"model": "bachelier", "spot": [100] * 4, "vol": 20, "correlation": 0.5, "paths": 100_000}
    plain, conditional = (mcx.price(**digital, method=method) for method in ("plain", "conditional"))
    assert_agrees(conditional, stats.norm.sf(5 / (20 * (0.25 + 0.75 * 0.5) ** 0.5)))
    assert conditional.std_error < 0.5 * plain.std_error


@pytest.mark.parametrize(
    ("changes", "settings", "gain"),
    [
        ({"product": "asian", "fixings": 12}, {"method": "control", "control": "european"}, 1.5),
        ({"product": "lookback", "fixings": 52}, {"method": "control", "control": "lookback"}, 5),
        (
            {"product": "rainbow", "rainbow": "max", "spot": [100, 95], "correlation": 0.4},
            {"method": "sobol"},
            10,
        ),
        (
            {
                "model": "heston",
                "vol": None,
                "v0": 0.04,
                "kappa": 2,
                "theta": 0.04,
                "vol_of_vol": 0.4,
                "rho": -0.3,
            },
            {"method": "conditional"},
            4,
        ),
    ],
)
def test_a_method_cuts_the_error_and_keeps_the_price(changes, settings, gain):
    trade = CALL_AT_THE_MONEY | changes | {"paths": 2**15}
    plain, better = mcx.price(**trade, method="plain"), mcx.price(**trade, **settings)
    assert_agrees(better, better.closed_form or plain.price, 0 if better.closed_form else 3 * plain.std_error)
    assert plain.std_error > gain * better.std_error


def test_the_workbook_is_what_its_script_makes(tmp_path):
    runpy.run_path(str(WORKBOOK.with_name("make_textbook.py")))["make"](tmp_path / "made.xlsx")
    pd.testing.assert_frame_equal(
        *(pd.read_excel(path, engine="openpyxl") for path in (tmp_path / "made.xlsx", WORKBOOK))
    )


def test_every_row_of_the_workbook_gives_its_known_answer():
    priced = mcx.price_workbook(WORKBOOK)
    allowed = 3.5 * priced["mc_std_error"] + priced["mc_bias"] + 6e-5
    assert list(priced["id"][~(abs(priced["mc_price"] - priced["Known answer"]) < allowed)]) == []
    assert set(priced["mc_status"]) == {"ok"}
