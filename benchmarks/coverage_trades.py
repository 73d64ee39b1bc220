"""The trades of the coverage study, each with a true price found without simulation.

A reference of None means the closed form, which the tests check against QuantLib, or its derivative.
 The other figures are from
deterministic quadrature or finite differences.
"""

from typing import NamedTuple

MARKET = {"spot": 100, "rate": 0.05, "vol": 0.2, "expiry": 1}
CALL = {**MARKET, "type": "call", "strike": 100}


class Case(NamedTuple):
    name: str
    terms: dict
    reference: float | None = None
    # The result under study.
    quantity: str = "price"


def barrier(barrier_type, level, **terms):
    return {**CALL, "product": "barrier", "barrier_type": barrier_type, "barrier": level, **terms}


DIGITAL = {**CALL, "product": "digital"}
ASIAN = {**CALL, "product": "asian", "fixings": 12}
MONTHLY_KNOCK_IN = barrier("down-and-in", 80, type="put", dividend_yield=0.02, vol=0.25, fixings=12)

AUTOMATIC = [
    Case("call at the money", CALL),
    Case("call struck at 3 times the spot", {**CALL, "strike": 300}),
    Case("call deep in the money", {**CALL, "strike": 40}),
    Case("call at 150% vol, 5 years", {**CALL, "vol": 1.5, "expiry": 5}),
    Case("put, 50 years", {**CALL, "type": "put", "rate": 0.02, "vol": 0.3, "expiry": 50}),
    Case("digital at the money", DIGITAL),
    Case("digital far out of the money", {**DIGITAL, "strike": 180}),
    Case("Bachelier put", {**CALL, "type": "put", "model": "bachelier", "vol": 15}),
    Case("barrier 0.1% from the spot", barrier("down-and-out", 99.9, rate=0.1, vol=0.25)),
    Case("up-and-out, rebate at the hit", barrier("up-and-out", 130, rebate=3)),
    Case("distant knock-in", barrier("down-and-in", 60)),
    Case("double knock-out", barrier("double-out", None, lower_barrier=80, upper_barrier=120)),
    Case("monthly knock-in put", MONTHLY_KNOCK_IN, 6.4023626),
    Case(
        "barrier on 25 dates, 0.5% from the spot",
        barrier("down-and-out", 99.5, rate=0.1, expiry=0.5, fixings=25, rel_tolerance=0.003),
        3.3555832,
    ),
    Case("distant one-touch", {**MARKET, "product": "touch", "barrier_type": "up-and-in", "barrier": 200}),
    Case("distant no-touch", {**MARKET, "product": "touch", "barrier_type": "down-and-out", "barrier": 50}),
    Case("arithmetic Asian", ASIAN, 6.15604077),
    Case("geometric Asian far out of the money", {**ASIAN, "average": "geometric", "strike": 160}),
    Case("geometric Asian at 100% vol", {**ASIAN, "average": "geometric", "vol": 1.0, "expiry": 4}),
    Case("continuous lookback", {**MARKET, "product": "lookback", "type": "put"}),
    Case("monthly lookback", {**CALL, "product": "lookback", "fixings": 12}),
    Case(
        "basket of four",
        {
            **CALL,
            "product": "basket",
            "spot": [100] * 4,
            "rate": 0,
            "vol": 0.4,
            "expiry": 5,
            "strike": 150,
            "correlation": 0.5,
        },
        15.1640103,
    ),
    Case(
        "call on the worse of two",
        {**CALL, "product": "rainbow", "rainbow": "min", "spot": [100, 100], "correlation": 0.3},
    ),
    Case(
        "exchange option",
        {**CALL, "product": "spread", "spot": [100, 96], "vol": [0.2, 0.1], "strike": 0, "correlation": 0.5},
    ),
]

HESTON = {
    "model": "heston",
    "vol": None,
    "v0": 0.04,
    "kappa": 1.5,
    "theta": 0.04,
    "vol_of_vol": 0.5,
    "rho": -0.7,
}
SABR = {
    "model": "sabr",
    "spot": 0.5,
    "strike": 0.434061722697292,
    "expiry": 2,
    "rate": 0,
    "vol": 0.5,
    "beta": 0.5,
    "vol_of_vol": 0.4,
    "rho": 0,
}
JUMPS = {
    "model": "merton",
    "expiry": 0.25,
    "vol": 0.15,
    "jump_intensity": 0.1,
    "jump_mean": -0.9,
    "jump_vol": 0.45,
}
EXERCISED_PUT = {"type": "put", "spot": 36, "strike": 40, "expiry": 1, "rate": 0.06, "vol": 0.2}
AUTOCALLABLE = (
    "LET(k, IFERROR(MATCH(TRUE, S >= S0, 0), 0), "
    "IF(k > 0, (1 + coupon * k) * INDEX(DF, k), MIN(ST / S0, 1) * INDEX(DF, COUNT(S))))"
)
AUTOMATIC += [
    Case("Heston call", {**CALL, **HESTON}, 10.055483),
    Case("Heston call to 0.01%", {**CALL, **HESTON, "rel_tolerance": 1e-4}, 10.055483),
    Case("Heston put out of the money", {**CALL, **HESTON, "type": "put", "strike": 75}),
    Case(
        "Heston call far from Feller's bound", {**CALL, **HESTON, "vol_of_vol": 1.0, "rel_tolerance": 0.002}
    ),
    Case("Heston digital", {**DIGITAL, **HESTON, "strike": 110}),
    Case("SABR call", {**CALL, **SABR, "rel_tolerance": 0.003}, 0.221383),
    Case("put under rare, large jumps", {**CALL, **JUMPS, "type": "put"}),
    Case("Bermudan put, 50 dates", {**EXERCISED_PUT, "product": "bermudan", "exercises": 50}, 4.477811),
    Case("American put", {**EXERCISED_PUT, "product": "american"}, 4.4866744),
    Case(
        "autocallable, as a formula",
        {**MARKET, "payoff": AUTOCALLABLE, "fixings": 4, "coupon": 0.02, "discounted": True},
        0.9601155697,
    ),
    Case("digital, as a formula", {**MARKET, "payoff": "ST > strike", "strike": 100}, 0.5323248155),
]

_GREEKS = ("delta", "gamma", "vega")
_HEDGED = {
    "digital": DIGITAL,
    "up-and-out": barrier("up-and-out", 130, expiry=0.5, rate=0.08, dividend_yield=0.04, vol=0.25),
    "geometric Asian": {**ASIAN, "average": "geometric", "fixings": 10, "rate": 0.06, "dividend_yield": 0.03},
}
AUTOMATIC += [
    Case(name, {**terms, "greeks": _GREEKS}, quantity=greek)
    for name, terms in _HEDGED.items()
    for greek in _GREEKS
]

_METHODS = [
    "plain",
    "antithetic",
    "control",
    "stratified",
    "importance",
    "truncated",
    "conditional",
    "sobol",
    "halton",
]
_PATH_METHODS = [
    "antithetic+control",
    "sobol+bridge",
    "sobol+pca+control",
    "halton+bridge",
    "stratified+control",
]
EXPLICIT = [
    *(
        Case(name, {**terms, "method": method, "paths": 4096})
        for name, terms in [
            ("call", CALL),
            ("digital", {**DIGITAL, "strike": 110}),
            ("call struck at 200", {**CALL, "strike": 200}),
        ]
        for method in _METHODS
    ),
    *(
        Case("arithmetic Asian", {**ASIAN, "method": method, "paths": 4096}, 6.15604077)
        for method in _PATH_METHODS
    ),
    Case("monthly knock-in put", {**MONTHLY_KNOCK_IN, "method": "conditional", "paths": 4096}, 6.4023626),
    Case("call, to a tolerance", {**CALL, "method": "plain", "rel_tolerance": 0.01}),
    Case("call, to a tolerance", {**CALL, "method": "sobol", "rel_tolerance": 0.001}),
]
