import mpmath as mp
import numpy as np
import pytest

from mcx._core import draws

RNG = np.random.default_rng(1)
UNIT = RNG.random(1500)


def ulps(function, exact, x):
    with mp.workdps(40):
        pairs = zip(draws.apply(function, x), (exact(mp.mpf(v)) for v in x), strict=True)
        return np.array([float(abs(got - true) / np.spacing(abs(float(true)))) for got, true in pairs])


@pytest.mark.parametrize(
    ("function", "exact", "x", "bound"),
    [
        ("exp", mp.exp, np.r_[1400 * UNIT - 700, 2 * UNIT - 1], 1.5),
        ("log", mp.log, np.r_[np.exp(1400 * UNIT - 700), 2 * UNIT, 1 + 1e-9 * UNIT], 1.5),
        (
            "normal_quantile",
            lambda p: mp.sqrt(2) * mp.erfinv(2 * p - 1),
            np.r_[UNIT[:500], UNIT[:300] ** 6],
            8,
        ),
    ],
)
def test_function_is_within_its_stated_ulps(function, exact, x, bound):
    assert ulps(function, exact, x).max() <= bound


@pytest.mark.parametrize(("function", "exact"), [("sin_pi", mp.sinpi), ("cos_pi", mp.cospi)])
def test_sine_and_cosine_are_within_their_stated_error_over_a_half_turn(function, exact):
    x = np.r_[UNIT - 0.5, -0.5, 0, 0.5]
    with mp.workdps(40):
        assert max(abs(got - exact(v)) for got, v in zip(draws.apply(function, x), x, strict=True)) <= 5e-16


def test_the_quick_exponential_is_within_its_stated_ulps():
    x = np.r_[1400 * UNIT - 700, 20 * UNIT - 10]
    assert (ulps("quick_exp", mp.exp, x) <= 3 + 2 * np.abs(x)).all()


@pytest.mark.parametrize("x", [-np.inf, -1e300, -710, 711, 1e16, 1e300, np.inf, np.nan])
def test_the_quick_exponential_tells_when_it_is_out_of_range(x):
    assert np.isnan(draws.apply("quick_exp", [1.0, x])).all()


def test_normal_cdf_is_within_its_stated_ulps():
    x = np.r_[45 * UNIT - 37, 6 * UNIT - 3]
    assert (ulps("normal_cdf", mp.ncdf, x) <= 8 + x**2).all()


def test_quantile_inverts_the_far_tail():
    p = 10.0 ** -np.arange(3, 300, 7)
    np.testing.assert_allclose(draws.apply("normal_cdf", draws.apply("normal_quantile", p)), p, rtol=3e-12)


def test_exp_saturates_and_keeps_nan():
    got = draws.apply("exp", [-np.inf, -800, 0, 800, np.inf, np.nan])
    np.testing.assert_array_equal(got, [0, 0, 1, np.inf, np.inf, np.nan])


def test_the_all_zeros_and_all_ones_words_give_finite_normals():
    extremes = [2.0**-53, 1 - 2.0**-53]
    np.testing.assert_allclose(draws.apply("normal_quantile", extremes), [-8.2095361516, 8.2095361516])
    assert (draws.apply("log", extremes) < 0).all()
