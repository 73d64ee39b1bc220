import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.closed_forms import expiries, magnitudes, quick, rates, signs, strikes, vols

from mcx._closed_forms import lookback
from mcx._closed_forms.vanilla import black


@mp.workdps(80)
def conze_viswanathan(sign, strike, expiry, carry, vol):
    """The usual formula for a fresh lookback on a spot of 100, struck out of the money; undiscounted."""
    carry, vol = mp.mpf(carry or "1e-40"), mp.mpf(vol)
    deviation, growth, ratio = vol * mp.sqrt(expiry), carry * expiry, mp.mpf(strike) / 100
    d1 = (growth - mp.log(ratio)) / deviation + deviation / 2
    asset = mp.exp(growth) * mp.ncdf(sign * d1)
    reflected = ratio ** (2 * carry / vol**2) * mp.ncdf(sign * (d1 - 2 * growth / deviation))
    european = asset - ratio * mp.ncdf(sign * (d1 - deviation))
    return float(100 * sign * (european + vol**2 / (2 * carry) * (asset - reflected)))


@pytest.mark.parametrize("carry", [0.0, 1e-12, -1e-6, 0.0019, 0.0021, 0.05, -0.05])
@pytest.mark.parametrize(("expiry", "vol"), [(1.0, 0.2), (1.0, 1e-4), (50.0, 3.0)])
def test_continuous_lookbacks_match_the_usual_formula_in_eighty_digits(carry, expiry, vol):
    market = {"spot": 100.0, "expiry": expiry, "rate": 0.0, "dividend_yield": -carry, "vol": vol}
    for sign, level in [(1, 100.0), (1, 105.0), (1, 400.0), (-1, 100.0), (-1, 95.0), (-1, 30.0)]:
        expected = conze_viswanathan(sign, level, expiry, carry, vol)
        fixed = lookback.fixed_lookback(sign=sign, strike=level, running_min=100, running_max=100, **market)
        assert fixed == pytest.approx(expected, 1e-9, 1e-200)
        floating = lookback.floating_lookback(sign=-sign, running_min=level, running_max=level, **market)
        assert floating == pytest.approx(expected + sign * (level - 100 * math.exp(carry * expiry)), 1e-9)


@pytest.mark.parametrize("fixings", [1, 2, 3, 51, 500])
@pytest.mark.parametrize(("forward", "deviation"), [(1.05, 0.3), (0.01, 0.5), (100.0, 1e-4), (2.0, 8.0)])
def test_the_transform_matches_spitzers_recursion(fixings, forward, deviation):
    for sign, formula in [(1, lookback.expected_discrete_maximum), (-1, lookback.expected_discrete_minimum)]:
        times = np.arange(1, fixings + 1) / fixings
        pairs = [
            1 + sign * black(sign=sign, forward=forward**t, strike=1, deviation=deviation * t**0.5)
            for t in times
        ]
        extremes = np.ones(fixings + 1)
        for n in range(1, fixings + 1):
            extremes[n] = extremes[:n][::-1] @ pairs[:n] / n
        value = formula(spot=1.0, forward=forward, deviation=deviation, fixings=fixings)
        assert value == pytest.approx(extremes[-1], 1e-9)


@quick
@given(expiries, rates, vols, st.integers(1, 1000))
def test_more_dates_widen_the_extremes_up_to_the_continuous_ones(expiry, carry, vol, fixings):
    law = {"spot": 100.0, "forward": 100 * math.exp(carry * expiry), "deviation": vol * math.sqrt(expiry)}
    market = {"spot": 100.0, "expiry": expiry, "rate": 0.0, "dividend_yield": -carry, "vol": vol}
    for sign, formula in [(1, lookback.expected_discrete_maximum), (-1, lookback.expected_discrete_minimum)]:
        few, many = (sign * (formula(fixings=n, **law) - 100) for n in (fixings, 2 * fixings))
        limit = lookback.fixed_lookback(sign=sign, strike=100, running_min=100, running_max=100, **market)
        slack = 1e-11 * (100 + limit)
        assert 0 <= few <= many + slack <= limit + 2 * slack


@quick
@given(signs, strikes, expiries, rates, vols, magnitudes(1.0, 1e4))
def test_a_lookback_is_finite_and_worth_at_least_the_european(sign, strike, expiry, carry, vol, range_so_far):
    market = {"spot": 100.0, "expiry": expiry, "rate": 0.0, "dividend_yield": -carry, "vol": vol}
    extremes = {"running_min": 100 / range_so_far, "running_max": 100 * range_so_far}
    forward = 100 * math.exp(carry * expiry)
    european = black(sign=sign, forward=forward, strike=strike, deviation=vol * math.sqrt(expiry))
    assert (
        european * (1 - 1e-12)
        <= lookback.fixed_lookback(sign=sign, strike=strike, **market, **extremes)
        < math.inf
    )
