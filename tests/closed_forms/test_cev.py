import math

import mpmath as mp
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from support.closed_forms import expiries, magnitudes, quick, rates, strikes, vols

from mcx._closed_forms.cev import cev, cev_asset_digital, cev_cash_digital
from mcx._closed_forms.chi_square import noncentral_tails
from mcx._closed_forms.vanilla import bachelier, black


@mp.workdps(30)
def smaller_tail(x, freedom, noncentrality):
    """By the Poisson mixture, with the gamma tails built up from their positive differences."""
    shape, half, mean = mp.mpf(freedom) / 2, mp.mpf(x) / 2, mp.mpf(noncentrality) / 2
    counts = range(int(max(x, noncentrality)) + 100)
    upper = x >= freedom + noncentrality
    span = (shape, half, mp.inf) if upper else (shape + len(counts), 0, half)
    tail, total = mp.gammainc(*span, regularized=True), 0
    for n in counts if upper else reversed(counts):
        step = half ** (shape + n) * mp.exp(-half) / mp.gamma(shape + n + 1)
        total += (tail if upper else tail + step) * mean**n * mp.exp(-mean) / mp.factorial(n)
        tail += step
    return float(total)


@pytest.mark.parametrize(
    ("freedom", "noncentrality"), [(0.1, 0.5), (2, 30), (3, 99), (3, 101), (199, 0), (201, 0), (50, 200)]
)
@pytest.mark.parametrize("ratio", [0.05, 0.3, 0.99, 1.01, 1.5, 3.0])
def test_the_smaller_chi_square_tail_keeps_its_digits(freedom, noncentrality, ratio):
    x = ratio * (freedom + noncentrality)
    tails = noncentral_tails(x=x, freedom=freedom, noncentrality=noncentrality, excess=x - noncentrality)
    assert tails[ratio > 1] == pytest.approx(smaller_tail(x, freedom, noncentrality), 1e-11, 0)


@pytest.mark.parametrize("beta", [-2.0, 0.0, 0.5, 0.9])
@pytest.mark.parametrize(("sign", "strike"), [(-1, 60.0), (1, 100.0), (1, 130.0)])
def test_cev_matches_quantlib(beta, sign, strike):
    vol = 0.3 * 100 ** (1 - beta)
    option = ql.VanillaOption(
        ql.PlainVanillaPayoff(sign, strike), ql.EuropeanExercise(ql.Settings.instance().evaluationDate + 730)
    )
    curve = ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), 0.0, ql.Actual365Fixed()))
    option.setPricingEngine(ql.AnalyticCEVEngine(100.0, vol, beta, curve))
    value = cev(sign=sign, forward=100.0, strike=strike, expiry=2.0, carry=0.0, vol=vol, beta=beta)
    assert value == pytest.approx(option.NPV(), 1e-10)


@pytest.mark.parametrize("vol", [1e-2, 1.0, 5.0])
def test_beta_zero_far_from_absorption_is_bachelier(vol):
    option = {"sign": 1, "forward": 100.0, "strike": 100 + vol}
    expected = bachelier(deviation=vol * math.sqrt(math.expm1(0.2) / 0.1), **option)
    assert cev(expiry=2.0, carry=0.05, vol=vol, beta=0.0, **option) == pytest.approx(expected, 1e-10)


def test_beta_near_one_is_black():
    option = {"sign": -1, "forward": 100.0, "strike": 80.0}
    expected = black(deviation=0.3, **option)
    assert cev(expiry=1.0, carry=0.05, vol=0.3, beta=1 - 1e-12, **option) == pytest.approx(expected, 1e-9)


def test_a_digital_struck_at_zero_pays_unless_the_price_is_absorbed():
    terms = {"forward": 1.0, "strike": 0.0, "expiry": 2.0, "carry": 0.0, "vol": 1.0, "beta": 0.5}
    assert cev_cash_digital(sign=1, **terms) == pytest.approx(1 - math.exp(-1), 1e-13)  # Feller (1951)
    assert cev_cash_digital(sign=-1, **terms) == 0


@quick
@given(strikes, expiries, rates, vols, magnitudes(1e-9, 10.0), st.booleans())
def test_parity_and_bounds_hold_on_extreme_input(strike, expiry, carry, vol, skew, in_price_units):
    terms = {"forward": 100.0, "strike": strike, "expiry": expiry, "carry": carry, "beta": 1 - skew}
    terms["vol"] = vol * 100**skew if in_price_units else vol
    assert cev(sign=1, **terms) - cev(sign=-1, **terms) == pytest.approx(
        100 - strike, abs=1e-12 * (100 + strike)
    )
    assert (
        strike * cev_cash_digital(sign=1, **terms) * (1 - 1e-9) - 1e-300
        <= cev_asset_digital(sign=1, **terms)
        <= 100
    )
