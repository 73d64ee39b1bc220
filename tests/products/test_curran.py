"""What `auto` simulates for an Asian or a basket, against quadrature and against the payoff itself."""

import numpy as np
import pytest
from scipy import integrate, stats
from support.references import CALL, assert_holds

import mcx
from mcx._closed_forms.vanilla import black
from mcx._engine.choose import make_plan
from mcx._engine.contract import read_contract
from mcx._engine.plan import base_grid
from mcx._trades.keywords import read_keywords

ASIAN = {**CALL, "product": "asian", "fixings": 12}
BASKET = {**CALL, "product": "basket", "spot": [90, 100, 120], "vol": [0.15, 0.2, 0.4], "correlation": 0.3}


def has_remainder(terms):
    trade = read_keywords(terms).book.trade(0)
    product = read_contract(trade).product
    return make_plan(trade, product, base_grid(product), price_only=True).remainder is not None


@pytest.mark.parametrize("side", ["call", "put"])
@pytest.mark.parametrize("strike", [60, 85, 103, 125, 170])
def test_two_fixings_agree_with_quadrature_to_many_digits(side, strike):
    def given_first(z):
        first = 100 * np.exp(0.015 + 0.2 * 0.5**0.5 * z)
        forward, rest = first * np.exp(0.025) / 2, strike - first / 2
        sign = 1 if side == "call" else -1
        return stats.norm.pdf(z) * black(sign=sign, forward=forward, strike=rest, deviation=0.2 * 0.5**0.5)

    exact = np.exp(-0.05) * integrate.quad(given_first, -12, 12, epsabs=0, epsrel=1e-12, limit=200)[0]
    terms = ASIAN | {"type": side, "strike": strike, "fixings": 2}
    result = mcx.price(**terms)
    assert has_remainder(terms)
    assert result.status == "ok"
    assert result.std_error < 1e-4 * exact
    assert_holds(result, exact, 1e-12 * exact)


@pytest.mark.parametrize(
    "terms",
    [
        ASIAN | {"include_spot": True, "type": "put"},
        ASIAN | {"past_fixings": 5, "past_average": 93, "vol": "0.3:0.1;1:0.3"},
        ASIAN | {"fixings": [0.7, 0.8, 0.85], "strike": 125, "dividend_yield": 0.08},
        BASKET | {"strike": 125},
        BASKET | {"type": "put", "weights": [0.7, 0.1, 0.2], "fixings": 4},
        BASKET | {"spot": [100, 100], "vol": 0.3, "correlation": -0.4},
    ],
)
def test_the_remainder_gives_the_price_of_the_payoff_itself(terms):
    assert has_remainder(terms)
    result, direct = mcx.price(**terms, paths=8192), mcx.price(**terms, control="geometric", paths=2**18)
    assert_holds(direct, result.price, 4 * result.std_error)
    assert result.std_error < 2e-4 * result.price


@pytest.mark.parametrize(
    "terms",
    [
        BASKET | {"vol": [0.1, 0.1, 1.5], "weights": [0.49, 0.49, 0.02], "strike": 150},
        BASKET | {"vol": 0.6, "correlation": 0, "strike": 400},
        BASKET | {"weights": [1, 1, -1]},
        ASIAN | {"type": "put", "strike": 8, "vol": "0.7:0.3;2:1", "expiry": 2, "fixings": 3},
        ASIAN | {"dividends": "0.5:2"},
    ],
)
def test_there_is_none_where_its_weight_could_lie_far_from_the_gate(terms):
    assert not has_remainder(terms)
