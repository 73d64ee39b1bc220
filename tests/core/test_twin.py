"""The kernels against a naive NumPy twin, path by path, on the same normals."""

import numpy as np
import pytest
from scipy import special, stats
from support.references import CALL, MARKET

from mcx._core import run
from mcx._engine.choose import make_plan
from mcx._engine.contract import read_contract
from mcx._engine.plan import base_grid
from mcx._trades.keywords import read_keywords

STEPS, BLOCKS = 6, 8
DT, DISCOUNT = 1 / STEPS, np.exp(-0.05)


def traced(**terms):
    trade = read_keywords({"method": "plain", **terms}).book.trade(0)
    product = read_contract(trade).product
    plan = make_plan(trade, product, base_grid(product).with_steps(STEPS))
    arrays = run.trace(plan.simulation().job, 11, 0, BLOCKS, paths=True)
    by_path = {
        name: array.transpose(0, 2, 1).reshape(BLOCKS * 64, -1)
        for name, array in arrays.items()
        if array.size
    }
    return by_path["shocks"], by_path["state"], by_path["outputs"][:, 0]


def stepped(step, z):
    prices = [np.full(len(z), 100.0)]
    for normal in z[:, :STEPS].T:
        prices.append(step(prices[-1], normal * np.sqrt(DT)))
    return np.array(prices).T


def lognormal(s, dw):
    return s * np.exp(0.03 * DT + 0.2 * dw)


def cev_euler(s, dw):
    return np.maximum(s + 0.05 * s * DT + 0.6 * s**0.75 * dw, 0)


@pytest.mark.parametrize(
    ("terms", "step"),
    [
        ({}, lognormal),
        ({"scheme": "euler"}, lambda s, dw: s * (1 + 0.05 * DT + 0.2 * dw)),
        ({"scheme": "milstein"}, lambda s, dw: s * (1 + 0.05 * DT + 0.2 * dw + 0.02 * (dw**2 - DT))),
        ({"model": "bachelier", "vol": 9, "scheme": "euler"}, lambda s, dw: s + 0.05 * s * DT + 9 * dw),
        (
            {"model": "bachelier", "vol": 9},
            lambda s, dw: s * np.exp(0.05 * DT) + 9 * dw * np.sqrt(np.expm1(0.1 * DT) / (0.1 * DT)),
        ),
        ({"model": "cev", "vol": 0.6, "beta": 0.75, "scheme": "euler"}, cev_euler),
        (
            {"model": "cev", "vol": 0.6, "beta": 0.75, "scheme": "milstein"},
            lambda s, dw: cev_euler(s, dw) + 0.5 * 0.36 * 0.75 * s**0.5 * (dw**2 - DT),
        ),
    ],
)
def test_steps_match(terms, step):
    z, _, values = traced(**{**CALL, "product": "asian", "fixings": STEPS, **terms})
    np.testing.assert_allclose(
        values, DISCOUNT * np.maximum(stepped(step, z)[:, 1:].mean(axis=1) - 100, 0), atol=1e-10
    )


@pytest.mark.parametrize("fixings", [35, 36, 37, 72, 365, 2000])
@pytest.mark.parametrize("vol", [0.01, 0.2, 0.6, 3.0])
def test_a_long_average_is_exact_to_rounding_whether_its_steps_are_small_or_not(fixings, vol):
    _, state, values = traced(**{**CALL, "product": "asian", "fixings": fixings, "vol": vol, "strike": 1e-9})
    prices = np.exp(state[:, 1:].astype(np.longdouble))
    assert prices.shape[1] == fixings
    # Each addition rounds, and those errors grow like a random walk.
    ulps = 8 + np.sqrt(fixings)
    np.testing.assert_allclose(values, DISCOUNT * (prices.mean(axis=1) - 1e-9), rtol=ulps * 2.0**-52)


def geometric(s):
    return stats.gmean(s[:, 1:], axis=1)


@pytest.mark.parametrize(
    ("terms", "payoff"),
    [
        ({"type": "put"}, lambda s: np.maximum(100 - s[:, -1], 0)),
        ({"product": "forward", "type": None}, lambda s: s[:, -1] - 100),
        ({"product": "digital", "cash": 3}, lambda s: 3.0 * (s[:, -1] > 100)),
        (
            {"product": "digital", "type": "put", "digital_type": "asset"},
            lambda s: s[:, -1] * (s[:, -1] < 100),
        ),
        (
            {"product": "asian", "fixings": 3, "include_spot": True},
            lambda s: np.maximum(s[:, ::2].mean(1) - 100, 0),
        ),
        (
            {"product": "asian", "fixings": 6, "past_fixings": 4, "past_average": 90},
            lambda s: np.maximum((360 + s[:, 1:].sum(1)) / 10 - 100, 0),
        ),
        (
            {"product": "asian", "fixings": 6, "average": "geometric", "past_fixings": 2, "past_average": 90},
            lambda s: np.maximum(90**0.25 * geometric(s) ** 0.75 - 100, 0),
        ),
        (
            {"product": "asian", "fixings": [0.5], "strike_type": "floating"},
            lambda s: np.maximum(s[:, -1] - s[:, 3], 0),
        ),
        (
            {
                "product": "asian",
                "type": "put",
                "fixings": 6,
                "strike_type": "floating",
                "average": "geometric",
            },
            lambda s: np.maximum(geometric(s) - s[:, -1], 0),
        ),
        (
            {"product": "lookback", "fixings": 6, "running_max": 110},
            lambda s: np.maximum(s.max(1), 110) - 100,
        ),
        ({"product": "lookback", "fixings": 6, "strike": None}, lambda s: s[:, -1] - s.min(1)),
        (
            {"product": "barrier", "fixings": 6, "barrier_type": "down-and-in", "barrier": 95, "rebate": 2},
            lambda s: np.where(s.min(1) <= 95, np.maximum(s[:, -1] - 100, 0), 2),
        ),
    ],
)
def test_payoffs_match(terms, payoff):
    z, _, values = traced(**{**CALL, **terms})
    np.testing.assert_allclose(values, DISCOUNT * payoff(stepped(lognormal, z)), atol=1e-10)


def test_cash_at_a_hit_is_discounted_from_its_date():
    z, _, values = traced(
        **MARKET,
        product="touch",
        barrier_type="double-in",
        lower_barrier=85,
        upper_barrier=120,
        pay_at="hit",
        fixings=STEPS,
    )
    s = stepped(lognormal, z)
    hit = (s <= 85) | (s >= 120)
    np.testing.assert_allclose(values, hit.any(1) * np.exp(-0.05 * DT * hit.argmax(1)))


def test_continuous_barrier_weighs_by_crossing_probabilities():
    z, _, values = traced(
        **CALL, product="barrier", barrier_type="up-and-out", barrier=130, method="conditional"
    )
    s = stepped(lognormal, z)
    room = np.maximum(np.log(130 / s), 0)
    survival = (1 - np.exp(-2 * room[:, :-1] * room[:, 1:] / (0.04 * DT))).prod(axis=1)
    np.testing.assert_allclose(values, DISCOUNT * survival * np.maximum(s[:, -1] - 100, 0), atol=1e-10)


def test_continuous_lookback_draws_each_bridges_extreme():
    z, _, values = traced(**CALL, product="lookback")
    x = np.log(stepped(lognormal, z))
    reach = np.sqrt(np.diff(x) ** 2 - 2 * 0.04 * DT * special.log_ndtr(-z[:, STEPS:]))
    np.testing.assert_allclose(
        values, DISCOUNT * (np.exp((x[:, 1:] + x[:, :-1] + reach) / 2).max(1) - 100), atol=1e-9
    )


def test_a_dividend_comes_off_before_the_fixing_and_stops_at_zero():
    z, state, _ = traced(**CALL, dividends=[(0.5, 95)])
    before = stepped(lognormal, z)[:, 3]
    assert (before < 95).any()
    np.testing.assert_allclose(np.exp(state[:, 3]), np.maximum(before - 95, 0), atol=1e-10)
