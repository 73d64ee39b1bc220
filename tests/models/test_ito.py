import math

import pytest
from scipy.stats import ncx2, norm

import mcx

CALL = {"type": "call", "strike": 100, "spot": 100, "rate": 0.05, "expiry": 1}
LOGNORMAL = {"model": "ito", "drift": "rate * S", "diffusion": "vol * S", "vol": 0.2}


def assert_covers(result, exact):
    assert result.status == "ok", result.message
    assert abs(result.price - exact) < 4 * result.std_error + result.bias


@pytest.mark.parametrize("scheme", ["euler", "milstein"])
def test_its_steps_are_those_of_gbm_under_the_same_scheme(scheme):
    run = {"scheme": scheme, "steps": 8, "method": "plain", "paths": 2048, "stream": "twins"}
    expected = mcx.price(**CALL, vol=0.2, **run).price
    assert mcx.price(**CALL, **LOGNORMAL, **run).price == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("scheme", ["euler", "milstein"])
def test_it_converges_to_black_scholes(scheme):
    assert_covers(mcx.price(**CALL, **LOGNORMAL, scheme=scheme), 10.450583572185565)


def test_a_barrier_is_watched_between_the_steps():
    barrier = {"product": "barrier", "barrier_type": "down-and-out", "barrier": 90, "rel_tolerance": 3e-3}
    exact = mcx.price(**CALL, **barrier, vol=0.2).closed_form
    assert_covers(mcx.price(**CALL, **barrier, **LOGNORMAL), exact)


def test_the_coefficients_may_depend_on_time():
    # The final price is normal, with mean -1 + 1 and variance 3.
    terms = CALL | {"spot": -1, "strike": 0, "rel_tolerance": 5e-3}
    found = mcx.price(**terms, model="ito", drift="2 * t", diffusion="3 * t")
    assert_covers(found, math.exp(-0.05) * math.sqrt(3) * norm.pdf(0))


def test_a_square_root_process_is_stopped_at_zero_rather_than_failing():
    kappa, level, noise = 1.5, 0.04, 0.3
    unit = noise**2 * (1 - math.exp(-kappa)) / (4 * kappa)
    law = ncx2(4 * kappa * level / noise**2, level * math.exp(-kappa) / unit, scale=unit)
    terms = CALL | {"spot": level, "strike": level, "rel_tolerance": 5e-3}
    found = mcx.price(
        **terms, model="ito", drift="kappa * (0.04 - S)", diffusion="0.3 * SQRT(S)", kappa=kappa
    )
    assert_covers(found, math.exp(-0.05) * law.expect(lambda price: price - level, lb=level))


def test_a_process_that_stays_positive_has_a_geometric_average():
    asian = {"product": "asian", "average": "geometric", "fixings": 4}
    assert_covers(mcx.price(**CALL, **asian, **LOGNORMAL), mcx.price(**CALL, **asian, vol=0.2).closed_form)


@pytest.mark.parametrize(
    "product",
    [
        CALL,
        CALL | {"product": "digital"},
        CALL | {"product": "lookback", "fixings": 4},
        CALL | {"product": "lookback"},
        CALL | {"product": "barrier", "barrier_type": "down-and-out", "barrier": 50},
        CALL | {"payoff": "IFERROR(ST, 0)"},
    ],
)
def test_a_path_that_leaves_the_formulas_domain_fails_the_row(product):
    with pytest.raises(mcx.TradeError, match="drift or diffusion is not a finite number"):
        mcx.price(**product, model="ito", drift="-20", diffusion="5 * SQRT(S - 95)")


@pytest.mark.parametrize(
    ("formulas", "message"),
    [
        ({"drift": "rat * S"}, "drift: unknown name 'rat' at character 1 .* did you mean rate"),
        ({"diffusion": "vol * ST"}, "diffusion: unknown name 'ST'.* write S for the price"),
        ({"diffusion": "LN(S - 200)"}, "diffusion is not a number at S = 100"),
        ({"drift": "1 / t"}, "drift is not a number at S = 100 and t = 0"),
        ({"drift": None}, "drift is missing"),
    ],
)
def test_a_bad_coefficient_is_named(formulas, message):
    with pytest.raises(mcx.TradeError, match=message):
        mcx.price(**CALL, **LOGNORMAL | formulas)


def test_a_yield_that_the_drift_leaves_out_draws_a_warning():
    assert "drift does not use it" in mcx.price(**CALL, **LOGNORMAL, dividend_yield=0.02, paths=256).message
