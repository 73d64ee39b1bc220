"""Early exercise at its edges, and terms that are refused."""

import math
import re

import pandas as pd
import pytest
from support.references import assert_holds

import mcx
from mcx._core import LANES, exercise
from mcx._engine.exercise import training

PUT = {"type": "put", "spot": 36, "strike": 40, "rate": 0.06, "vol": 0.2, "expiry": 1}
AMERICAN = {**PUT, "product": "american"}
BERMUDAN = {**PUT, "product": "bermudan", "exercises": 4}
BASKET = {**BERMUDAN, "product": "basket", "spot": [36, 36], "correlation": 0.5}


@pytest.mark.parametrize(
    ("trade", "price"),
    [
        (AMERICAN | {"expiry": 0}, 4),
        (AMERICAN | {"vol": 0}, 4),
        (AMERICAN | {"spot": 0}, 40),
        (AMERICAN | {"strike": 0}, 0),
        (AMERICAN | {"spot": 20}, 20),
        (AMERICAN | {"type": "call", "spot": 50, "rate": -0.05, "vol": 0.03, "expiry": 3}, 10),
        (AMERICAN | {"type": "call", "spot": 50, "vol": 0, "dividends": "0.5:5"}, 50 - 40 * math.exp(-0.03)),
        # The best time is where 0.06 K exp(-0.06 t) = 0.12 S exp(-0.12 t).
        (AMERICAN | {"vol": 0, "dividend_yield": 0.12, "expiry": 20}, 40 / 1.8 - 36 / 1.8**2),
        (BERMUDAN | {"vol": 0}, 40 * math.exp(-0.015) - 36),
        (BERMUDAN | {"spot": 20, "exercises": [0, 0.5]}, 20),
        (BASKET | {"vol": 0}, 40 * math.exp(-0.015) - 36),
        (BASKET | {"expiry": 0}, 4),
    ],
)
def test_a_certain_payment_has_no_error(trade, price):
    result = mcx.price(**trade, upper_bound=True)
    assert (result.price, result.upper_bound) == pytest.approx((price, price), abs=1e-6)
    assert (result.std_error, result.upper_bound_error, result.paths, result.status) == (0, 0, 0, "ok")


def test_a_bermudan_deep_in_the_money_must_wait_for_its_first_date():
    result = mcx.price(**BERMUDAN | {"spot": 10})
    assert_holds(result, 40 * math.exp(-0.015) - 10, 1e-9)
    assert result.std_error > 0
    assert result.status == "ok"


@pytest.mark.parametrize(
    "trade",
    [AMERICAN | {"type": "call"}, AMERICAN | {"rate": -0.01}, BERMUDAN | {"exercises": 1}],
    ids=["call", "put at a negative rate", "one date"],
)
def test_an_option_never_exercised_early_is_the_european(trade):
    european = mcx.price(**trade | {"product": "european", "exercises": None})
    assert mcx.price(**trade).closed_form == european.closed_form


def test_a_bermudan_may_be_exercised_at_expiry_even_if_that_is_not_listed():
    listed, unlisted = (mcx.price(**BERMUDAN | {"exercises": dates}, id="a") for dates in ([0.5, 1], [0.5]))
    assert listed.price == unlisted.price


def test_a_price_just_outside_the_exercise_boundary_holds():
    # By QuantLib's fixed-point method. The boundary is near 32.9.
    result = mcx.price(**AMERICAN | {"spot": 33.1})
    assert_holds(result, 6.901893, 1e-5)
    assert result.price >= 6.9 - 1e-12


def test_settings_for_early_exercise_do_nothing_to_other_rows():
    book = pd.DataFrame([BERMUDAN, PUT | {"product": "european"}])
    priced, plain = book.mc.price(basis="laguerre", degree=3, upper_bound=True), book.mc.price()
    assert list(priced.mc_status) == ["ok", "ok"]
    assert priced.mc_price[1] == plain.mc_price[1]
    assert list(priced.mc_upper_bound.isna()) == [False, True]


def test_the_training_set_keeps_within_its_cap(monkeypatch):
    sizes, draw = [], exercise.draw
    monkeypatch.setattr(training, "MOST_BYTES", 100_000)
    monkeypatch.setattr(exercise, "draw", lambda *args: (sizes.append(args[-1].base.nbytes), draw(*args)))
    assert mcx.price(**BERMUDAN).price > 4.3
    assert 8 * LANES < max(sizes) <= 100_000


def test_max_paths_limits_the_training_set_too():
    result = mcx.price(**BASKET, max_paths=2048, rel_tolerance=1e-5)
    assert re.search("early exercise leaves a bias[^:]*: raise max_paths", result.message)


def test_a_rule_is_the_same_whether_its_dates_are_fitted_together_or_shared_out(monkeypatch):
    together = mcx.price(**BERMUDAN)
    monkeypatch.setattr(training, "TASK_WORK", 1)
    assert mcx.price(**BERMUDAN).price == pytest.approx(together.price, abs=1e-7)


@pytest.mark.parametrize(
    ("trade", "words"),
    [
        (BERMUDAN | {"exercises": None}, "exercises is missing"),
        (BERMUDAN | {"exercises": [0.5, 2]}, "after the expiry"),
        (BERMUDAN | {"product": None}, "set product to bermudan"),
        (BERMUDAN | {"degree": 40}, "the limit for this trade is 12"),
        (BERMUDAN | {"method": "conditional"}, "cannot apply"),
        (BERMUDAN | {"control": "geometric"}, "martingale"),
        (BASKET | {"fixings": 4}, "exercises and fixings"),
        (BASKET | {"digital_type": "cash"}, "exercises and digital_type"),
    ],
)
def test_terms_that_cannot_be_priced_are_named(trade, words):
    with pytest.raises(mcx.TradeError, match=words):
        mcx.price(**trade)
