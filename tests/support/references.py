"""The reference trades beside the checkout, and what it means for a price to hold."""

from pathlib import Path

import pandas as pd
import pytest

REFERENCES = Path(__file__).resolve().parents[3] / "shared" / "references"
MARKET = {"spot": 100, "expiry": 1, "rate": 0.05, "vol": 0.2}
CALL = {**MARKET, "type": "call", "strike": 100}
# By the Black-Scholes formula.
CALL_PRICE = 10.450583572


def reference_frame(name):
    if not (REFERENCES / name).is_file():
        pytest.skip("the reference prices are not beside the checkout")
    return pd.read_csv(REFERENCES / name, dtype=str)


def assert_holds(result, reference, uncertainty=0.0):
    assert abs(result.price - reference) <= 4.5 * result.std_error + result.bias + uncertainty, (
        result,
        reference,
    )
