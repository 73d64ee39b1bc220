import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from support.closed_forms import correlations, magnitudes, quick, signs, strikes

from mcx._closed_forms.two_assets import exchange, option_on_max, option_on_min
from mcx._closed_forms.vanilla import black, normal_pdf


def conditioned(payoff, strike, forwards, deviations, correlation):
    """The mean over the first price of payoff(first, option), where option(sign, level) is on the second."""
    (first, second), (a, b) = forwards, deviations
    shared = correlation * b

    def integrand(z):
        law = {
            "forward": second * math.exp(shared * (z - shared / 2)),
            "deviation": b * math.sqrt(1 - correlation**2),
        }
        return normal_pdf(z) * payoff(
            first * math.exp(a * (z - a / 2)), lambda sign, level: black(sign=sign, strike=level, **law)
        )

    lines = [(math.log(strike / first) + a * a / 2, a), (math.log(strike / second) + shared**2 / 2, shared)]
    lines.append((lines[0][0] - lines[1][0], a - shared))
    kinks = [height / slope for height, slope in lines if abs(height) < 10 * abs(slope)]
    return quad(integrand, -10, 10, points=kinks, epsabs=1e-12, epsrel=1e-12, limit=200)[0]


@pytest.mark.parametrize("correlation", [-1.0, -0.6, 0.0, 0.5, 0.999, 1.0])
@pytest.mark.parametrize(
    ("forwards", "deviations"), [((100, 105), (0.2, 0.4)), ((100, 100), (0.3, 0.3)), ((100, 90), (0.0, 0.3))]
)
def test_two_asset_options_match_quadrature(correlation, forwards, deviations):
    law = {"forwards": forwards, "deviations": deviations, "correlation": correlation}
    cases = [
        (
            option_on_max(sign=1, strike=100, **law),
            lambda s, option: max(s - 100, 0) + option(1, max(s, 100)),
        ),
        (
            option_on_max(sign=-1, strike=100, **law),
            lambda s, option: option(-1, 100) - option(-1, min(s, 100)),
        ),
        (option_on_min(sign=1, strike=100, **law), lambda s, option: option(1, 100) - option(1, max(s, 100))),
        (
            option_on_min(sign=-1, strike=100, **law),
            lambda s, option: max(100 - s, 0) + option(-1, min(s, 100)),
        ),
        (exchange(sign=1, **law), lambda s, option: option(-1, s)),
        (exchange(sign=-1, **law), lambda s, option: option(1, s)),
    ]
    for value, payoff in cases:
        assert value == pytest.approx(conditioned(payoff, 100, **law), 1e-10)


prices = st.just(100.0) | magnitudes(1.0, 1e4)
spreads = st.sampled_from([0.0, 0.2]) | magnitudes(1e-6, 20.0)


@quick
@given(signs, strikes, st.tuples(prices, prices), st.tuples(spreads, spreads), correlations)
def test_parities_hold_on_extreme_input(sign, strike, forwards, deviations, correlation):
    law = {"forwards": forwards, "deviations": deviations, "correlation": correlation}
    slack = 1e-12 * (sum(forwards) + strike)
    vanillas = sum(
        black(sign=sign, forward=f, strike=strike, deviation=d)
        for f, d in zip(forwards, deviations, strict=True)
    )
    both = option_on_max(sign=sign, strike=strike, **law) + option_on_min(sign=sign, strike=strike, **law)
    assert both == pytest.approx(vanillas, abs=slack)
    call, put = (option_on_max(sign=side, strike=strike, **law) for side in (1, -1))
    assert call - put == pytest.approx(forwards[1] + exchange(sign=1, **law) - strike, abs=slack)
