"""The template's example trades: one for each product, then some other models. Tenors keep them fresh."""

_MARKET = {"spot": 100, "expiry": "1Y", "rate": 0.05, "dividend_yield": 0.01, "vol": 0.2}
_CALL = {**_MARKET, "type": "call", "strike": 100}
_PUT = {**_CALL, "type": "put"}
_TWO_ASSETS = {"spot": "100;95", "vol": "0.2;0.3", "correlation": 0.5}
_HESTON = {"vol": None, "v0": 0.04, "kappa": 1.5, "theta": 0.04, "vol_of_vol": 0.5, "rho": -0.7}
_JUMPS = {"jump_intensity": 0.5, "jump_mean": -0.1, "jump_vol": 0.15}

# By id.
EXAMPLES: dict[str, dict[str, object]] = {
    "European call": {"product": "european", **_CALL},
    "Cash digital": {"product": "digital", **_CALL, "strike": 105, "expiry": "6M", "cash": 10},
    "Monthly Asian": {"product": "asian", **_CALL, "fixings": "monthly", "average": "arithmetic"},
    "Knock-out call": {"product": "barrier", **_CALL, "barrier_type": "up-and-out", "barrier": 130},
    "One-touch": {"product": "touch", **_MARKET, "barrier_type": "down-and-in", "barrier": 85, "cash": 10},
    "Floating lookback": {"product": "lookback", **_MARKET, "type": "put", "strike_type": "floating"},
    "American put": {"product": "american", **_PUT},
    "Quarterly Bermudan": {"product": "bermudan", **_PUT, "exercises": 4},
    "Basket call": {"product": "basket", **_CALL, **_TWO_ASSETS, "weights": "0.6;0.4"},
    "Best of two": {"product": "rainbow", **_CALL, **_TWO_ASSETS, "rainbow": "max"},
    "Spread call": {"product": "spread", **_CALL, **_TWO_ASSETS, "strike": 5},
    "Capped average": {
        "product": "formula",
        **_MARKET,
        "strike": 100,
        "fixings": 12,
        "payoff": "MIN(MAX(AVERAGE(S) - strike, 0), 15)",
    },
    "Stock hedge": {"product": "stock", "spot": 100, "side": "sell", "quantity": 50},
    "Forward": {"product": "forward", **_MARKET, "vol": None, "strike": 102},
    "Heston call": {"product": "european", **_CALL, "model": "heston", **_HESTON},
    "Put with jumps": {"product": "european", **_PUT, "model": "merton", **_JUMPS},
}
POSITION = {"side": "buy", "quantity": 100}
