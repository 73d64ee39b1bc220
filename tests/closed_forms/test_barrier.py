import math

import mpmath as mp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from support.closed_forms import expiries, magnitudes, quick, rates, signs, strikes, vols

from mcx._closed_forms.bachelier_barrier import NormalBarriers
from mcx._closed_forms.barrier import LognormalBarriers
from mcx._closed_forms.vanilla import bachelier, black

HAIR = {
    "spot": 100.0,
    "expiry": 1.0,
    "rate": 0.05,
    "dividend_yield": 0.0,
    "vol": 0.2,
    "lower": 99.999,
    "upper": None,
}
FIELDS = ("expiry", "rate", "dividend_yield", "vol", "lower", "upper")
MARKETS = [
    dict(zip(FIELDS, row, strict=True), spot=100.0)
    for row in [
        (0.5, 0.08, 0.04, 0.25, 95.0, None),
        (0.5, 0.08, 0.04, 0.25, None, 105.0),
        (1.0, 0.05, 0.0, 0.2, 70.0, 130.0),
        (1.0, 0.05, 0.0, 0.2, 85.0, 115.0),  # just too wide for the sine series
        (1.0, 0.05, 0.0, 0.2, 86.0, 115.0),  # just narrow enough
        (2.0, 0.05, 0.0, 0.3, 92.0, 108.0),
        (1.0, 0.0, -0.125, 0.5, 80.0, 125.0),  # no drift and no discounting
        (5.0, -0.02, -0.02, 0.1, 90.0, None),  # an imaginary root
        (5.0, -0.02, -0.02, 0.1, 90.0, 115.0),
        (5.0, -0.02, -0.02, 0.1, 70.0, 115.0),
        (50.0, -0.1, -0.1, 0.02, 91.0, 110.0),  # past the first pole of the sine series
        (1.0, 0.05, 0.0, 1e-4, None, 105.13),
        (1.0, 0.0, 0.05, 1e-4, 95.12, 100.0001),
        (50.0, 0.03, 0.01, 3.0, None, 1e4),
        (1.0, 0.05, 0.0, 0.2, 10.0, 1000.0),
    ]
]


def barriers(market):
    """Lognormal if the market has a yield. A level of None is no barrier."""
    kind = LognormalBarriers if "dividend_yield" in market else NormalBarriers
    return kind(**{name: value for name, value in market.items() if value is not None})


def survives(start, end, *, tilt, spot, expiry, rate, dividend_yield, vol, lower, upper):
    """The textbook sum of images, in whatever precision mpmath is set to."""
    deviation = vol * mp.sqrt(expiry)
    drift = (mp.mpf(rate) - dividend_yield) * expiry / deviation + (tilt - 0.5) * deviation
    low, high, start, end = (
        mp.log(mp.mpf(x) / spot) / deviation for x in (lower or 0, upper or mp.inf, start, end)
    )
    start, end = max(start, low), min(end, high)
    if start >= end:
        return 0

    def mass(image):
        a, b = start - image - drift, end - image - drift
        return mp.exp(drift * image) * (mp.ncdf(-a) - mp.ncdf(-b) if a > 0 else mp.ncdf(b) - mp.ncdf(a))

    if not (lower and upper):
        return mass(0) - mass(2 * (low if lower else high))
    turns = int(9 / (high - low)) + 2
    return sum(
        mass(2 * n * (high - low)) - mass(2 * high + 2 * n * (high - low)) for n in range(-turns, turns)
    )


@pytest.mark.parametrize(
    ("market", "floor"), [*((market, 1e-50) for market in MARKETS), (HAIR, 1e-15 * HAIR["spot"])]
)
@pytest.mark.parametrize(("sign", "strike"), [(1, 0.0), (1, 100.0), (-1, 100.0), (-1, 120.0)])
@mp.workdps(60)
def test_knock_outs_and_knock_ins_match_the_images_in_sixty_digits(market, floor, sign, strike):
    def price(terms):
        paying = (strike, mp.inf) if sign > 0 else (0, strike)
        asset = (
            100
            * mp.exp(-mp.mpf(terms["dividend_yield"]) * terms["expiry"])
            * survives(*paying, tilt=1, **terms)
        )
        cash = strike * mp.exp(-mp.mpf(terms["rate"]) * terms["expiry"]) * survives(*paying, tilt=0, **terms)
        return sign * (asset - cash)

    out, european = price(market), price(market | {"lower": None, "upper": 1e300})
    assert barriers(market).knock_out(sign, strike) == pytest.approx(float(out), 1e-9, floor)
    assert barriers(market).knock_in(sign, strike) == pytest.approx(float(european - out), 1e-9, floor)


@pytest.mark.parametrize("market", [*MARKETS, HAIR])
@mp.workdps(60)
def test_the_chances_of_a_touch_match_the_images_in_sixty_digits(market):
    chance = survives(0, mp.inf, tilt=0, **market)
    assert barriers(market).no_touch_probability() == pytest.approx(float(chance), 1e-9, 0)
    assert barriers(market).touch_probability() == pytest.approx(float(1 - chance), 1e-9, 0)


def by_parts(market):
    rate, expiry = market["rate"], market["expiry"]

    def discounted_chance(time):
        return math.exp(-rate * time) * barriers(market | {"expiry": time}).touch_probability()

    points = [expiry * share for share in (1e-8, 1e-6, 1e-4, 1e-2, 0.9, 0.98)]
    return (
        discounted_chance(expiry)
        + rate * quad(discounted_chance, 0, expiry, points=points, epsabs=0, epsrel=1e-11)[0]
    )


@pytest.mark.parametrize("market", [*MARKETS, HAIR])
def test_payment_at_the_hit_is_the_discounted_law_of_the_hitting_time(market):
    assert barriers(market).paid_at_hit() == pytest.approx(by_parts(market), 1e-9, 0)


def test_payment_at_the_hit_is_withheld_when_rounding_would_swamp_it():
    assert barriers(MARKETS[10] | {"rate": -0.9}).paid_at_hit() is None


@pytest.mark.parametrize(("lower", "upper"), [(-15, None), (None, 8), (-30, 25), (-8, 12)])
@pytest.mark.parametrize(("sign", "strike"), [(1, -20), (1, 3), (-1, 3), (-1, 40)])
def test_a_normal_price_is_the_limit_of_a_lognormal_one_shifted_far_away(lower, upper, sign, strike):
    def shifted(shift):
        levels = {"spot": 0, "lower": lower, "upper": upper}
        moved = {key: level + shift for key, level in levels.items() if level is not None}
        return LognormalBarriers(**moved, expiry=1, rate=0.04, dividend_yield=0.04, vol=20 / shift)

    market = {"spot": 0.0, "expiry": 1.0, "rate": 0.04, "vol": 20.0, "lower": lower, "upper": upper}
    for name in ("knock_out", "knock_in"):
        near, far = (getattr(shifted(shift), name)(sign, strike + shift) for shift in (1e6, 2e6))
        price = getattr(barriers(market), name)(sign, strike)
        assert price == pytest.approx(2 * far - near, abs=2e-8)
    for name in ("no_touch_probability", "touch_probability", "paid_at_hit"):
        limit = 2 * getattr(shifted(2e6), name)() - getattr(shifted(1e6), name)()
        assert getattr(barriers(market), name)() == pytest.approx(limit, abs=1e-9)


gaps = st.none() | magnitudes(1e-13, 1e6)


def assert_touches_are_consistent(market):
    touch = barriers(market).touch_probability()
    assert touch + barriers(market).no_touch_probability() == pytest.approx(1, abs=1e-12)
    low, high = sorted((touch, touch * math.exp(-market["rate"] * market["expiry"])))
    assert low * (1 - 1e-9) - 1e-300 <= barriers(market).paid_at_hit() <= high * (1 + 1e-9) + 1e-300


@quick
@given(signs, strikes, expiries, rates, rates, vols, gaps, gaps)
def test_in_and_out_add_up_on_extreme_input(sign, strike, expiry, rate, dividend_yield, vol, down, up):
    levels = (down and 100 / (1 + down), up and 100 * (1 + up))
    market = dict(zip(FIELDS, (expiry, rate, dividend_yield, vol, *levels), strict=True), spot=100.0)
    forward = 100 * math.exp((rate - dividend_yield) * expiry)
    european = black(sign=sign, forward=forward, strike=strike, deviation=vol * math.sqrt(expiry))
    both = barriers(market).knock_in(sign, strike) + barriers(market).knock_out(sign, strike)
    assert both * math.exp(rate * expiry) == pytest.approx(european, abs=1e-12 * (forward + strike))
    assert_touches_are_consistent(market)


@quick
@given(signs, st.floats(-1e3, 1e3), expiries, rates, magnitudes(1e-4, 1e3), gaps, gaps)
def test_in_and_out_add_up_for_a_normal_price(sign, strike, expiry, rate, vol, down, up):
    market = {"spot": 0.0, "expiry": expiry, "rate": rate, "vol": vol, "lower": down and -down, "upper": up}
    european = bachelier(sign=sign, forward=0.0, strike=strike, deviation=vol * math.sqrt(expiry))
    both = barriers(market).knock_in(sign, strike) + barriers(market).knock_out(sign, strike)
    assert both * math.exp(rate * expiry) == pytest.approx(european, 1e-10, 1e-12)
    assert_touches_are_consistent(market)
