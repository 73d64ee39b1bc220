"""Conditioning under stochastic volatility, and options on several assets."""

from common import cells, show, size

import mcx

call = {"type": "call", "strike": 100, "rate": 0.05, "expiry": 1, "paths": size(2**17, 2**10)}
heston = {
    "model": "heston",
    "v0": 0.04,
    "kappa": 2,
    "theta": 0.04,
    "vol_of_vol": 0.4,
    "rho": -0.3,
    "steps": 16,
}
index = {"spot": [100] * 5, "vol": [0.15, 0.2, 0.25, 0.3, 0.35], "correlation": 0.4}
trades = {
    "A call under Heston's model": {"spot": 100, **heston},
    "A digital on an index of five assets": {"product": "basket", "digital_type": "cash", **index},
    "A call on the larger of two": {
        "product": "rainbow",
        "rainbow": "max",
        "spot": [100, 95],
        "vol": 0.2,
        "correlation": 0.4,
    },
}
for title, terms in trades.items():
    results = {
        method: mcx.price(**call, **terms, method=method) for method in ("plain", "conditional", "auto")
    }
    exact = results["auto"].closed_form
    show(
        title + (f": {exact:.6f}" if exact else ""),
        {method: cells(found) | {"bias": found.bias} for method, found in results.items()},
    )
