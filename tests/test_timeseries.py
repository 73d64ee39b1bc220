import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcx
from mcx import timeseries

GARCH = {"omega": 4e-6, "alpha": 0.08, "beta": 0.88}


def history(returns):
    return 100 * np.exp(np.append(0, returns.cumsum()))


def test_ar1_is_stationary_from_the_start_with_its_autocorrelation():
    series = timeseries.simulate_ar1((100_000, 3), phi=0.8, mean=2, noise=0.6)
    np.testing.assert_allclose(series.mean(axis=0), 2, atol=0.012)
    np.testing.assert_allclose(np.cov(series.T)[0], [1, 0.8, 0.64], atol=0.015)


def test_ar1_without_noise_decays_from_its_start():
    np.testing.assert_allclose(timeseries.simulate_ar1(3, phi=0.5, mean=1, noise=0, start=9), [5, 3, 2])


@pytest.mark.parametrize("size", [50, (2, 50), (2, 3, 50)])
def test_the_variance_follows_its_recursion(size):
    returns, variances = timeseries.simulate_garch(size, omega=0.1, alpha=[0.3, 0.2], beta=0.1)
    squares = returns**2
    expected = 0.1 + 0.3 * squares[..., 1:-1] + 0.2 * squares[..., :-2] + 0.1 * variances[..., 1:-1]
    np.testing.assert_allclose(variances[..., 2:], expected)
    np.testing.assert_allclose(variances[..., 0], 0.25)


def test_arch_has_its_variance_and_kurtosis():
    returns, _ = timeseries.simulate_garch((4000, 120), omega=0.8, alpha=0.2)
    assert returns.var() == pytest.approx(1, abs=0.01)
    assert stats.kurtosis(returns[:, 20:].ravel(), fisher=False) == pytest.approx(3 * 0.96 / 0.88, abs=0.05)


def test_the_estimates_are_those_of_pandas():
    prices = pd.Series(history(timeseries.simulate_garch(300, **GARCH)[0]))
    returns = np.log(prices).diff()
    assert timeseries.historical_vol(prices, periods_per_year=52) == pytest.approx(returns.std() * 52**0.5)
    assert timeseries.ewma_vol(prices) == pytest.approx(
        (252 * (returns**2).ewm(alpha=0.06).mean().iloc[-1]) ** 0.5
    )


def test_dated_prices_may_come_newest_first():
    prices = pd.Series([100, 101, 100, 120.0], pd.date_range("2025-01-01", periods=4))
    assert timeseries.ewma_vol(prices[::-1]) == timeseries.ewma_vol(prices.to_numpy())


def test_a_fit_recovers_the_parameters_and_tomorrows_variance():
    pytest.importorskip("arch")
    returns, variances = timeseries.simulate_garch(60_001, **GARCH)
    drifting = 0.03 / 252 + 0.1 * variances**0.5 - variances / 2 + returns
    fit = timeseries.fit_garch(history(drifting[:-1]), drift=0.03)
    assert fit["garch_omega"] == pytest.approx(4e-6, rel=0.25)
    assert (fit["garch_alpha"], fit["garch_beta"], fit["garch_lambda"]) == pytest.approx(
        (0.08, 0.88, 0.1), abs=0.018
    )
    assert fit["vol"] == pytest.approx((252 * variances[-1]) ** 0.5, rel=0.03)


def test_a_price_under_a_fit_has_the_variance_that_the_fit_forecasts():
    pytest.importorskip("arch")
    fit = timeseries.fit_garch(history(timeseries.simulate_garch(2000, **GARCH)[0]))
    persistence = fit["garch_alpha"] + fit["garch_beta"]
    long_run = fit["garch_omega"] / (1 - persistence)
    forecast = (long_run + (fit["vol"] ** 2 / 252 - long_run) * persistence ** np.arange(21)).sum()
    log_contract = mcx.price(
        payoff="-2 * LN(ST / S0)", spot=100, expiry=21 / 252, rate=0, rel_tolerance=0.005, **fit
    )
    assert log_contract.price == pytest.approx(forecast, abs=4 * log_contract.std_error)


def test_a_missing_arch_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "arch", None)
    with pytest.raises(ImportError, match=r"mcx\[arch\]"):
        timeseries.fit_garch([1, 2, 3])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: timeseries.simulate_ar1(5, phi=1), "give start"),
        (lambda: timeseries.simulate_garch(5, omega=0, alpha=0.06, beta=0.94), "give variance"),
        (lambda: timeseries.ewma_vol([100, np.nan, 101]), "holds nan"),
        (lambda: timeseries.ewma_vol([0.01, -0.02]), "rather than returns"),
        (lambda: timeseries.ewma_vol([1, 2], decay=94), "decay is 94"),
        (lambda: timeseries.historical_vol(np.ones((5, 2))), "one column"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
