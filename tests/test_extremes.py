"""An extreme but valid trade gets a finite price within its no-arbitrage bounds, or a clear error.

MCX_EXTREME_TRADES sets how many trades to try for each product and model.
"""

import os
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.extremes import MODELS, PRODUCTS, bounds, extreme_trade
from support.references import CALL, CALL_PRICE

import mcx
from mcx._trades.columns import COLUMNS, GREEKS

TRADES = int(os.environ.get("MCX_EXTREME_TRADES", "3"))
# These warnings disown the interval, so it need not reach the bounds.
DISOWNED = re.compile("may be understated|leaves a bias")

pytestmark = pytest.mark.filterwarnings("error")


def check(trade):
    try:
        result = mcx.price(**trade)
    except mcx.TradeError as error:
        check_message(str(error))
        return
    numbers = [result.price, result.std_error, result.bias, result.ci_low, result.ci_high]
    assert np.isfinite(numbers).all()
    assert min(result.std_error, result.bias) >= 0
    assert result.ci_low <= result.price <= result.ci_high
    low, high = bounds(trade)
    rounding = 1e-9 * (abs(low) + abs(result.price) + np.max(trade["spot"]))
    if result.closed_form is not None:
        assert low - rounding <= result.closed_form <= high + rounding
    if not DISOWNED.search(result.message):
        slack = 3 * (result.ci_high - result.price) + rounding
        assert low - slack <= result.price <= high + slack
    if trade.get("greeks"):
        check_greeks(result, trade["model"])


def check_message(message):
    """It names a column, or else says what to look at, and gives a remedy."""
    assert set(re.findall(r"\w+", message)) & {*COLUMNS, "units"}, message
    assert ": " in message, message
    assert not re.search(r"\b(nan|inf|None)\b", message), message


def check_greeks(result, model):
    for greek in GREEKS:
        value, error = getattr(result, greek), getattr(result, f"{greek}_error")
        if value is None:
            assert greek in result.message or "Greeks" in result.message or (model, greek) == ("ito", "vega")
        else:
            assert np.isfinite([value, error]).all()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("product", PRODUCTS)
def test_an_extreme_trade_is_priced_within_its_bounds_or_refused_clearly(product, model):
    for number in range(TRADES):
        trade = extreme_trade(product, model, number) | {"greeks": number % 3 == 2}
        try:
            check(trade)
        except Exception as error:
            error.add_note(f"mcx.price(**{trade})")
            raise


def test_a_barrier_out_of_all_reach_does_not_swell_the_error():
    far = {"product": "barrier", "barrier_type": "up-and-out", "barrier": 999_999, "fixings": 6}
    result = mcx.price(**CALL, **far, method="sobol", max_paths=200_000)
    assert result.status == "ok"
    assert abs(result.price - CALL_PRICE) < 4 * result.std_error


def test_garch_has_greeks_at_the_last_instant():
    check(extreme_trade("lookback", "garch", 8) | {"expiry": 1e-12, "greeks": True})


def test_calls_from_several_threads_at_once_change_no_bit():
    def outcome(trade):
        try:
            return mcx.price(**trade)
        except mcx.TradeError as error:
            return str(error)

    trades = [extreme_trade(product, "gbm", 0) for product in PRODUCTS]
    trades += [extreme_trade("asian", model, 0) for model in MODELS]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(outcome, trades * 2))
    assert together == [outcome(trade) for trade in trades] * 2
