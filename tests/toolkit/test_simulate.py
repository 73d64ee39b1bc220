import numpy as np
import pytest
from scipy import stats

import mcx
from mcx._models import MODELS

GBM = {"spot": 100, "rate": 0.05, "vol": 0.3, "expiry": 1}
HESTON = {"v0": 0.04, "kappa": 2, "theta": 0.05, "vol_of_vol": 0.5, "rho": -0.6}
JUMPS = {"jump_intensity": 1, "jump_mean": -0.1, "jump_vol": 0.15}
PARAMETERS = {
    "gbm": {"vol": 0.3},
    "bachelier": {"vol": 30},
    "cev": {"vol": 3, "beta": 0.5},
    "heston": HESTON,
    "merton": {"vol": 0.2, **JUMPS},
    "bates": HESTON | JUMPS,
    "sabr": {"vol": 2, "beta": 0.5, "vol_of_vol": 0.4, "rho": -0.3},
    "garch": {"vol": 0.3, "garch_omega": 1e-5, "garch_alpha": 0.08, "garch_beta": 0.88},
    "ou": {"vol": 30, "kappa": 2, "theta": 110},
    "ito": {"drift": "rate * S", "diffusion": "3 * SQRT(S)"},
}


@pytest.mark.parametrize("model", MODELS)
def test_the_paths_of_every_model_give_its_price(model):
    market = {"model": model, "spot": 100, "rate": 0.05, "expiry": 0.25, **PARAMETERS[model]}
    paths = mcx.simulate(**market, steps=21, paths=30_001)
    payoffs = np.exp(-0.05 * 0.25) * np.maximum(paths[:, 7::7].mean(axis=1) - 100, 0)
    priced = mcx.price(product="asian", type="call", strike=100, fixings=3, rel_tolerance=0.002, **market)
    assert paths.shape == (30_001, 22)
    assert (paths[:, 0] == 100).all()
    assert payoffs.mean() == pytest.approx(
        priced.price, abs=3.5 * np.hypot(stats.sem(payoffs), priced.std_error)
    )


@pytest.mark.parametrize("method", ["plain", "antithetic", "sobol+bridge", "halton+pca", "stratified"])
def test_every_method_gives_brownian_motion(method):
    paths = mcx.simulate(model="bachelier", spot=0, vol=1, expiry=2, steps=4, paths=100_000, method=method)
    times = np.linspace(0, 2, 5)
    np.testing.assert_allclose(paths.mean(axis=0), 0, atol=0.015)
    np.testing.assert_allclose(np.cov(paths.T), np.minimum.outer(times, times), atol=0.035)


@pytest.mark.parametrize(("method", "each"), [("sobol+bridge", 1), ("stratified", 2)])
def test_balanced_methods_spread_the_final_prices_evenly(method, each):
    final = mcx.simulate(model="bachelier", spot=0, vol=1, expiry=1, steps=8, paths=256, method=method)[:, -1]
    assert (np.histogram(stats.norm.cdf(final), 256 // each, (0, 1))[0] == each).all()


def test_antithetic_twins_are_neighbouring_mirror_images():
    paths = mcx.simulate(model="bachelier", spot=0, vol=1, expiry=1, steps=3, paths=131, method="antithetic")
    np.testing.assert_array_equal(paths[:-1:2], -paths[1::2])


def test_several_assets_have_their_vols_and_correlation():
    paths = mcx.simulate(spot=[100, 50], vol=[0.1, 0.4], correlation=-0.5, expiry=1, steps=4, paths=50_000)
    assert paths.shape == (50_000, 5, 2)
    returns = np.diff(np.log(paths), axis=1).reshape(-1, 2)
    np.testing.assert_allclose(4 * np.cov(returns.T), [[0.01, -0.02], [-0.02, 0.16]], rtol=0.02)


@pytest.mark.parametrize("scheme", ["exact", "euler", "milstein"])
def test_the_callers_normals_drive_each_scheme(scheme):
    normals = np.random.default_rng(0).normal(size=(70, 4))
    noise = 0.3 * 0.5 * normals
    growth = {
        "exact": np.exp((0.05 - 0.045) / 4 + noise),
        "euler": 1 + 0.05 / 4 + noise,
        "milstein": 1 + 0.05 / 4 + noise + (noise**2 - 0.09 / 4) / 2,
    }[scheme]
    np.testing.assert_allclose(
        mcx.simulate(**GBM, scheme=scheme, normals=normals)[:, 1:], 100 * growth.cumprod(axis=1)
    )


def test_the_callers_normals_are_correlated_by_the_cholesky_factor():
    normals = np.random.default_rng(0).normal(size=(3, 4, 2))
    paths = mcx.simulate(
        model="bachelier", spot=[0, 0], vol=[2, 4], correlation=0.6, expiry=1, normals=normals
    )
    np.testing.assert_allclose(np.diff(paths, axis=1), normals @ [[1, 0.6], [0, 0.8]] * [1, 2], atol=1e-12)


@pytest.mark.parametrize("model", ["heston", "sabr"])
def test_the_volatilitys_normal_comes_before_the_prices(model):
    terms = {"model": model, "spot": 100, "expiry": 0.01, "scheme": "euler", **PARAMETERS[model], "rho": 0}
    final = mcx.simulate(**terms, normals=[[[1, 0]], [[0, 1]]])[:, -1]
    np.testing.assert_allclose(final, [100, 102], atol=0.03)


def test_the_paths_depend_on_the_seed_but_not_on_their_number_or_the_threads():
    many = mcx.simulate(**GBM, paths=3000, threads=2)
    assert many.shape == (3000, 253)
    np.testing.assert_array_equal(mcx.simulate(**GBM, paths=1000, threads=1), many[:1000])
    assert not np.isin(mcx.simulate(**GBM, paths=5, seed=1)[:, -1], many[:, -1]).any()


def test_a_dividend_between_steps_is_paid_on_its_own_date():
    paths = mcx.simulate(**GBM | {"vol": 0}, dividends={0.3: 10}, steps=2, paths=2)
    after = 100 - 10 * np.exp(-0.05 * 0.3)
    np.testing.assert_allclose(paths, [[100, after * np.exp(0.025), after * np.exp(0.05)]] * 2)


def test_a_whole_trade_gives_its_fixings():
    trade = {"product": "asian", "type": "call", "strike": 100, "fixings": [0.1, 0.6], **GBM, "vol": 0}
    np.testing.assert_allclose(mcx.simulate(**trade, paths=1), 100 * np.exp([[0, 0.005, 0.03]]))


def test_with_no_time_left_the_paths_stay_at_the_spot():
    assert mcx.simulate(**GBM | {"expiry": 0}, steps=2, paths=1).tolist() == [[100, 100, 100]]


def test_a_parameter_of_another_model_draws_a_warning():
    with pytest.warns(UserWarning, match="kappa is 2"):
        mcx.simulate(**GBM, kappa=2, paths=1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vol": None}, "vol is missing: give vol="),
        ({"expiry": -1}, "in the past"),
        ({"method": "importance"}, "needs a payoff"),
        ({"method": "stratified", "strata": 7}, "multiple of 14"),
        ({"steps": 10**9}, "over the limit"),
        ({"normals": [0, 1], "steps": 3}, "make paths and steps agree"),
        ({"normals": [0, np.nan]}, "holds nan"),
        ({"normals": [0], "model": "cev", "beta": 0.5}, "or set scheme to euler"),
        ({"normals": [0], "method": "sobol"}, "nothing to draw"),
        ({"normals": [0], "dividends": {0.5: 1}}, "these paths take 2"),
        ({"normals": [0], "spot": [1, 2], "correlation": 0}, r"give the shape \(1, 1, 2\)"),
        ({"model": "ito", "vol": None, "drift": "S^3", "diffusion": "1"}, "not a finite number"),
    ],
)
def test_bad_input_is_explained(changes, message):
    with pytest.raises(mcx.TradeError, match=message):
        mcx.simulate(**GBM | changes)
