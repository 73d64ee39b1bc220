import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson
from support.closed_forms import magnitudes, quick, strikes

from mcx._closed_forms import merton, vanilla


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("deviation", "count", "mean", "vol"),
    [(0.2, 0.0, -0.1, 0.1), (0.1, 0.03, -0.9, 0.45), (0.0, 2.0, -0.1, 0.0), (0.1, 900.0, 0.01, 0.02)],
)
def test_the_series_is_blacks_price_averaged_over_the_number_of_jumps(sign, deviation, count, mean, vol):
    growth = math.exp(mean + vol**2 / 2)
    weights = poisson.pmf(range(int(2 * count) + 40), count)
    for pays, black in vanilla.BLACK.items():
        expected = sum(
            weight
            * black(
                sign=sign,
                forward=100 * growth**n * math.exp(count * (1 - growth)),
                strike=95.0,
                deviation=math.sqrt(deviation**2 + n * vol**2),
            )
            for n, weight in enumerate(weights)
        )
        value = merton.merton(
            pays=pays,
            sign=sign,
            forward=100.0,
            strike=95.0,
            deviation=deviation,
            expected_jumps=count,
            jump_mean=mean,
            jump_vol=vol,
        )
        assert value == pytest.approx(expected, 1e-10)


def test_a_series_too_long_to_sum_is_withheld():
    assert (
        merton.merton(sign=1, forward=1, strike=1, deviation=0.2, expected_jumps=1, jump_mean=0, jump_vol=50)
        is None
    )


@quick
@given(strikes, magnitudes(1e-6, 20.0), magnitudes(1e-9, 1e4), st.floats(-3, 1), st.floats(0, 2))
def test_parity_holds_and_jumps_add_value_on_extreme_input(strike, deviation, count, mean, vol):
    terms = {"forward": 100.0, "strike": strike, "deviation": deviation}
    call, put = (
        merton.merton(sign=sign, expected_jumps=count, jump_mean=mean, jump_vol=vol, **terms)
        for sign in (1, -1)
    )
    slack = 1e-11 * (100 + strike)
    assert call - put == pytest.approx(100 - strike, abs=slack)
    assert call >= vanilla.black(sign=1, **terms) - slack
