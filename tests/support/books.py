"""A small book with a row for each way through the engine."""

import pandas as pd

import mcx  # noqa: F401  (registers df.mc)

MARKET = {"type": "call", "spot": 100.0, "strike": 100.0, "expiry": 1.0, "rate": 0.05, "vol": 0.2}
ASIAN = MARKET | {"product": "asian", "fixings": 12}
# Too much for one worker to keep, so a cluster splits it.
LARGE = ASIAN | {"fixings": 64, "method": "plain", "paths": 1_000_000}
# Only Ctrl-C ends it.
ENDLESS = ASIAN | {"method": "plain", "paths": 10**11}


def varied_book() -> pd.DataFrame:
    rows = [MARKET | {"strike": 80.0 + 4 * n} for n in range(10)]
    rows += [ASIAN | {"strike": 95.0 + n} for n in range(10)]
    rows += [
        LARGE,
        MARKET | {"product": "barrier", "barrier_type": "up-and-out", "barrier": 130.0, "fixings": 12},
        MARKET | {"product": "basket", "spot": "100;90;110", "correlation": 0.3},
        MARKET | {"product": "formula", "type": None, "payoff": "MAX(MAX(S) - strike, 0)", "fixings": 4},
        ASIAN | {"paths": 5000, "greeks": "delta"},
        MARKET | {"product": "bermudan", "type": "put", "exercises": 3},
        MARKET
        | {
            "model": "heston",
            "vol": None,
            "v0": 0.04,
            "kappa": 1.5,
            "theta": 0.04,
            "vol_of_vol": 0.5,
            "rho": -0.7,
        },
        ASIAN | {"tolerance": 1e-9, "max_paths": 20_000},
        ASIAN | {"vol": -0.2},
        MARKET | {"product": "barrier"},
    ]
    return pd.DataFrame(rows)


def assert_same_bits(found: pd.DataFrame, expected: pd.DataFrame) -> None:
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
