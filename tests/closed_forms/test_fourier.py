import math

import mpmath as mp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.closed_forms import correlations, expiries, magnitudes, quick, signs, strikes

from mcx._closed_forms.fourier import heston
from mcx._closed_forms.merton import merton
from mcx._closed_forms.vanilla import black

PAYS = ("difference", "cash", "asset")
FIELDS = ("expiry", "v0", "kappa", "theta", "vol_of_vol", "rho")
MODELS = [
    dict(zip(FIELDS, row, strict=True), forward=100.0)
    for row in [
        (15.0, 0.04, 0.3, 0.04, 0.9, -0.5),
        (10.0, 0.04, 0.5, 0.04, 1.0, -0.9),
        (0.01, 0.01, 4.0, 0.25, 1.0, -0.5),
        (1.0, 0.04, 1.5, 0.06, 0.001, -0.5),
        (2.0, 0.04, 0.0, 0.04, 0.5, 0.3),
        (30.0, 0.09, 0.2, 0.09, 2.0, 0.9),
        (1.0, 0.04, 2.0, 0.04, 0.5, -1.0),
        (1.0, 0.04, 2.0, 0.04, 0.5, 1.0),
        (1.0, 1e-4, 0.1, 1e-4, 3.0, -0.7),
    ]
]


@mp.workdps(22)
def angled_contour_call(strike, *, forward, expiry, v0, kappa, theta, vol_of_vol, rho):
    """The textbook moment function on the tilted ray of Andersen and Lake (2018), where it decays fast."""
    log_strike, xi = mp.log(mp.mpf(strike) / forward), mp.mpf(vol_of_vol)
    phase = log_strike + rho * (v0 + kappa * theta * expiry) / xi
    ray = mp.expj(mp.pi / 2 - (mp.sign(phase) * 0.3 if xi > 0.01 else 0))

    def integrand(u):
        z = 0.5 + u * ray
        b = kappa - rho * xi * z
        d = mp.sqrt(b * b - xi**2 * z * (z - 1))
        g, decay = (b - d) / (b + d), mp.exp(-d * expiry)
        level = kappa * theta * ((b - d) * expiry - 2 * mp.log((1 - g * decay) / (1 - g)))
        log_moment = (level + v0 * (b - d) * (1 - decay) / (1 - g * decay)) / xi**2
        return (ray * mp.exp(log_moment - z * log_strike) / (z * (z - 1))).imag

    edges = [0, *(4**n for n in range(-1, 13))]
    return forward + strike / mp.pi * mp.quad(integrand, edges, method="gauss-legendre", maxdegree=5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("sign", "strike"), [(-1, 90.0), (1, 140.0)])
def test_heston_matches_another_contour_in_higher_precision(model, sign, strike):
    expected = angled_contour_call(strike, **model) - (100 - strike) * (sign < 0)
    assert heston(sign=sign, strike=strike, **model) == pytest.approx(float(expected), 1e-10, 1e-13)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_cash_digital_is_the_slope_in_the_strike(model, sign):
    jumpy = model | {"expected_jumps": 0.5, "jump_mean": -0.1, "jump_vol": 0.15}
    for terms in (model, jumpy):
        below, above = (heston(sign=sign, strike=strike, **terms) for strike in (98 - 1e-4, 98 + 1e-4))
        assert heston(pays="cash", sign=sign, strike=98.0, **terms) == pytest.approx(
            sign * (below - above) / 2e-4, abs=1e-8
        )


@pytest.mark.parametrize("vol_of_vol", [0.0, 1e-14])
@pytest.mark.parametrize("strike", [10.0, 100.0, 3000.0])
def test_a_steady_variance_gives_blacks_price_however_small(vol_of_vol, strike):
    sign = 1 if strike > 100 else -1
    deviation = math.sqrt(0.06 - 0.02 * (1 - math.exp(-1.5)) / 1.5)
    expected = black(sign=sign, forward=100.0, strike=strike, deviation=deviation)
    assert heston(sign=sign, strike=strike, **MODELS[3] | {"vol_of_vol": vol_of_vol}) == pytest.approx(
        expected, 1e-9, 0
    )


@pytest.mark.parametrize(
    "jumps", [(0.5, -0.2, 0.3), (3.0, -0.1, 0.0), (400.0, 0.05, 0.0), (100.0, -0.1, 0.002)]
)
@pytest.mark.parametrize("vol", [0.002, 0.2])
def test_bates_with_a_steady_variance_is_mertons_series(jumps, vol):
    terms = dict(
        zip(("expected_jumps", "jump_mean", "jump_vol"), jumps, strict=True),
        sign=1,
        forward=100.0,
        strike=90.0,
    )
    steady = {"expiry": 1.0, "v0": vol**2, "kappa": 0.0, "theta": 0.0, "vol_of_vol": 1e-14, "rho": 0.0}
    for pays in PAYS:
        series = merton(**terms, deviation=vol, pays=pays)
        assert heston(**terms, **steady, pays=pays) == pytest.approx(series, 1e-9)


def test_a_digital_whose_integral_hardly_converges_is_withheld():
    model = dict(zip(FIELDS, (1.0, 0.04, 0.5, 0.01, 1.0, 1.0), strict=True), forward=100.0)
    assert heston(pays="cash", sign=1, strike=100.0, **model) is None


variances = st.just(0.0) | magnitudes(1e-8, 9.0)


@quick
@given(
    signs,
    strikes,
    st.tuples(
        expiries,
        variances,
        st.just(0.0) | magnitudes(1e-3, 50.0),
        variances,
        st.just(0.0) | magnitudes(1e-6, 5.0),
        correlations,
    ),
)
def test_an_option_is_its_two_digitals_on_extreme_input(sign, strike, parameters):
    terms = dict(zip(FIELDS, parameters, strict=True), forward=100.0, strike=strike, sign=sign)
    option, cash, asset = (heston(**terms, pays=pays) for pays in PAYS)
    slack = 1e-10 * (100 + strike)
    assert option >= max(sign * (100 - strike), 0) - slack
    if cash is None or asset is None:
        # Only a law that is nearly a spike, whose transform hardly decays, may be withheld.
        expiry, v0, kappa, theta, vol_of_vol, rho = parameters
        assert (v0 + kappa * theta * expiry) * math.sqrt(1 - rho**2) < 1e-3 * vol_of_vol
    else:
        assert option == pytest.approx(sign * (asset - strike * cash), abs=slack)
