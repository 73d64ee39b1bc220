"""The trades that are raced, and their true prices. Every peer's environment can import this."""

from math import exp, log, sqrt
from statistics import NormalDist
from typing import NamedTuple

TOLERANCE = 1e-4
SPOT, STRIKE, RATE, VOL, BARRIER = 100.0, 100.0, 0.05, 0.2, 130.0
CALL = {"type": "call", "spot": SPOT, "strike": STRIKE, "expiry": 1.0, "rate": RATE, "vol": VOL}
HESTON = {"v0": 0.04, "kappa": 1.5, "theta": 0.04, "vol_of_vol": 0.5, "rho": -0.7}
# The peers' number of QE steps. They are not charged for the bias that it leaves.
HESTON_STEPS = 16
BASKET_ASSETS, BASKET_VOL, BASKET_CORRELATION, BASKET_EXPIRY = 4, 0.4, 0.5, 5.0
PUT_SPOT, PUT_STRIKE, PUT_RATE, PUT_DATES = 36.0, 40.0, 0.06, 50

cdf = NormalDist().cdf


class Race(NamedTuple):
    trade: dict
    price: float


def black_call(forward, strike, variance):
    d = (log(forward / strike) + variance / 2) / sqrt(variance)
    return forward * cdf(d) - strike * cdf(d - sqrt(variance))


def european_call():
    return exp(-RATE) * black_call(SPOT * exp(RATE), STRIKE, VOL**2)


def european_put():
    forward = PUT_SPOT * exp(PUT_RATE)
    return exp(-PUT_RATE) * (black_call(forward, PUT_STRIKE, VOL**2) - forward + PUT_STRIKE)


def geometric_asian_call(n):
    variance = VOL**2 * (n + 1) * (2 * n + 1) / (6 * n * n)
    forward = SPOT * exp((RATE - VOL**2 / 2) * (n + 1) / (2 * n) + variance / 2)
    return exp(-RATE) * black_call(forward, STRIKE, variance)


def geometric_basket_call():
    total = BASKET_VOL**2 * BASKET_EXPIRY
    variance = total * (1 + (BASKET_ASSETS - 1) * BASKET_CORRELATION) / BASKET_ASSETS
    return black_call(SPOT * exp((variance - total) / 2), STRIKE, variance)


def floating_lookback_put(n):
    """By Spitzer's identity for the maximum of a random walk."""
    floored = [1 + black_call(exp(RATE * k / n), 1, VOL**2 * k / n) for k in range(1, n + 1)]
    maxima = [1.0]
    for steps in range(1, n + 1):
        maxima.append(sum(a * b for a, b in zip(floored, reversed(maxima), strict=False)) / steps)
    return SPOT * (exp(-RATE) * maxima[-1] - 1)


_BASKET = {"spot": [SPOT] * BASKET_ASSETS, "vol": BASKET_VOL, "correlation": BASKET_CORRELATION}
_PUT = {"type": "put", "spot": PUT_SPOT, "strike": PUT_STRIKE, "rate": PUT_RATE}
_UP_AND_OUT = {"product": "barrier", "barrier_type": "up-and-out", "barrier": BARRIER}
RACES = {
    "European": Race(CALL, european_call()),
    "Asian": Race(CALL | {"product": "asian", "fixings": 365}, 5.77604),
    "barrier": Race(CALL | _UP_AND_OUT | {"fixings": 252}, 3.558494),
    "lookback": Race(
        CALL | {"product": "lookback", "type": "put", "strike": None, "fixings": 252},
        floating_lookback_put(252),
    ),
    "basket": Race(CALL | _BASKET | {"product": "basket", "rate": 0.0, "expiry": BASKET_EXPIRY}, 28.0073695),
    "Heston": Race(CALL | HESTON | {"model": "heston", "vol": None}, 10.055483),
    "Bermudan": Race(CALL | _PUT | {"product": "bermudan", "exercises": PUT_DATES}, 4.477811),
}
