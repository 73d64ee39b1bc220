"""Greeks under a fitted exercise rule."""

from functools import cache

import numpy as np
import pytest
from support.greeks import assert_greeks, black, differentiate, discounted_density

import mcx

PUT = {"spot": 36, "strike": 40, "rate": 0.06, "vol": 0.2, "expiry": 1}


def bermudan_put(spot, strike, rate, vol, expiry, exercises, elapsed):
    """Backward induction by the trapezoid rule, on a fine grid of logarithms."""
    x, weighted = _value_on_first_date(strike, rate, vol, expiry, exercises)
    return float(discounted_density(np.log(spot), x, expiry / exercises - elapsed, rate, vol) @ weighted)


@cache
def _value_on_first_date(strike, rate, vol, expiry, exercises):
    span, (x, gap) = expiry / exercises, np.linspace(2.2, 5.0, 700, retstep=True)
    forward, kernel = np.exp(x + rate * span), discounted_density(x, x, span, rate, vol) * gap
    value = np.exp(-rate * span) * (black(forward, strike, vol * np.sqrt(span)) - forward + strike)
    for _ in range(exercises - 2):
        value = np.einsum("ij,j", kernel, np.maximum(value, strike - np.exp(x)))
    return x, gap * np.maximum(value, strike - np.exp(x))


@pytest.mark.parametrize("exercises", [4, 10])
def test_a_bermudan_put_agrees_with_backward_induction(exercises):
    result = mcx.price(**PUT, product="bermudan", type="put", exercises=exercises, paths=2**14, greeks=True)
    true = differentiate(bermudan_put, {**PUT, "exercises": exercises})
    assert_greeks(result, true, largest_error=0.1, allowance=0.02)


def test_an_american_put_agrees_with_quantlib_whatever_the_method():
    # From QuantLib's QdFpAmericanEngine, bumped.
    true = {"delta": -0.69681, "gamma": 0.086725, "vega": 10.936, "rho": -10.333, "theta": -0.47361}
    result = mcx.price(**PUT, product="american", type="put", method="plain", paths=2**12, greeks=True)
    assert_greeks(result, true, largest_error=0.1, allowance=0.02)


def test_theta_under_garch_with_a_constant_variance_is_near_that_under_gbm():
    terms = {**PUT, "spot": 40, "expiry": 0.25, "exercises": 3}
    garch = {"model": "garch", "garch_omega": 0, "garch_alpha": 0, "garch_beta": 1}
    result = mcx.price(**terms, **garch, product="bermudan", type="put", paths=2**13, greeks="theta")
    change = bermudan_put(**terms, elapsed=1 / 252) - bermudan_put(**terms, elapsed=0)
    assert_greeks(result, {"theta": 252 * change}, largest_error=0.1, allowance=0.02)


def test_a_bermudan_on_the_better_of_two_like_assets_is_as_sensitive_to_each():
    terms = {
        "spot": [100, 100],
        "strike": 100,
        "rate": 0.05,
        "dividend_yield": 0.1,
        "vol": 0.2,
        "correlation": 0,
    }
    result = mcx.price(
        **terms,
        product="rainbow",
        rainbow="max",
        type="call",
        expiry=3,
        exercises=9,
        paths=2**13,
        greeks=True,
    )
    for name in ("delta", "gamma", "vega"):
        (first, second), errors = getattr(result, name), getattr(result, f"{name}_error")
        assert min(first, second) > 4.5 * max(errors)
        assert first == pytest.approx(second, rel=0.02, abs=4.5 * np.hypot(*errors))
