"""Whatever `auto` integrates out, shifts or subtracts, on the same steps it must agree with bare paths."""

import pytest
from support.references import CALL

import mcx

VARIANCE = {"vol": None, "v0": 0.09, "kappa": 1, "theta": 0.06, "vol_of_vol": 0.4, "rho": -0.4}
JUMPS = {"jump_intensity": 1.5, "jump_mean": -0.1, "jump_vol": 0.15}
MODELS = {
    "gbm": {"vol": "0.3:0.4;1:0.3", "rate": "0.4:0.01;1:0.08"},
    "bachelier": {"vol": 25},
    "ou": {"vol": 30, "kappa": 2, "theta": 105},
    "cev": {"vol": 3, "beta": 0.5},
    "heston": VARIANCE,
    "bates": VARIANCE | JUMPS,
    "merton": JUMPS,
    "sabr": {"vol": 0.3, "beta": 1, "vol_of_vol": 0.5, "rho": -0.4},
    "garch": {"garch_omega": 4e-6, "garch_alpha": 0.08, "garch_beta": 0.9, "expiry": 0.25},
}
FLOATING = {"strike": None, "strike_type": "floating"}
PRODUCTS = {
    "asset digital": {"product": "digital", "digital_type": "asset", "type": "put"},
    "asian with the spot": {"product": "asian", "fixings": 2, "include_spot": True},
    "geometric with the spot": {
        "product": "asian",
        "fixings": 1,
        "include_spot": True,
        "average": "geometric",
    },
    "continuous asian with a dividend": {
        "product": "asian",
        "fixings": "continuous",
        "dividends": "0.125:3",
    },
    "strike fixed early": {"product": "asian", "fixings": [0.125], **FLOATING},
    "floating strike after a dividend": {
        "product": "asian",
        "fixings": 2,
        "dividends": "0.125:3",
        **FLOATING,
    },
    "fixed lookback": {"product": "lookback", "fixings": 3, "type": "put"},
    "floating lookback": {"product": "lookback", "fixings": [0.125], **FLOATING},
    "barrier on dates": {
        "product": "barrier",
        "barrier_type": "double-out",
        "lower_barrier": 80,
        "upper_barrier": 140,
        "fixings": 3,
        "rebate": 2,
    },
    "continuous barrier": {"product": "barrier", "barrier_type": "down-and-in", "barrier": 90, "type": "put"},
}


@pytest.mark.parametrize("model", MODELS)
def test_auto_agrees_with_bare_paths(model):
    for name, product in PRODUCTS.items():
        if "geometric" in name and model in ("bachelier", "ou"):
            continue
        trade = {**CALL, **MODELS[model], **product, "model": model, "id": name}
        trade["steps"] = None if model == "garch" else 8
        bare, automatic = (
            mcx.price(**trade, method="sobol+bridge", paths=2**16),
            mcx.price(**trade, paths=2**14, seed=1),
        )
        assert automatic.price == pytest.approx(
            bare.price, abs=4.5 * (bare.std_error + automatic.std_error)
        ), name
