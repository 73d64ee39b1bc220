"""NumPy on SciPy's scrambled Sobol points, with principal components, and a control where the textbook has one."""

from functools import cache

import numpy as np
import scipy
import trades
from contest import Entry, compete, exact, scrambled
from scipy.special import ndtr, ndtri
from scipy.stats import qmc
from textbook import controlled, exercise_boundary
from trades import (
    BARRIER,
    BASKET_ASSETS,
    BASKET_CORRELATION,
    BASKET_EXPIRY,
    BASKET_VOL,
    HESTON,
    HESTON_STEPS,
    PUT_DATES,
    PUT_RATE,
    PUT_SPOT,
    PUT_STRIKE,
    RATE,
    SPOT,
    STRIKE,
    VOL,
)

DISCOUNT = np.exp(-RATE)
# Numbers at a time, so that the arrays stay in the cache.
_PIECE = 2**17


def components(covariance):
    variances, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(variances)).T[::-1].copy()


@cache
def brownian(dates):
    times = np.arange(1, dates + 1) / dates
    return times, components(np.minimum.outer(times, times))


def log_returns(normals, rate=RATE):
    times, root = brownian(normals.shape[1])
    return normals @ (VOL * root) + (rate - VOL**2 / 2) * times


def call(prices, discount=DISCOUNT):
    return discount * np.maximum(prices - STRIKE, 0)


def european(normals):
    return call(SPOT * np.exp(RATE - VOL**2 / 2 + VOL * normals[:, 0]))


def asian(normals):
    logs = log_returns(normals)
    return call(SPOT * np.exp(logs).mean(axis=1)), call(SPOT * np.exp(logs.mean(axis=1)))


def barrier(normals):
    logs = log_returns(normals)
    return call(SPOT * np.exp(logs[:, -1])) * (logs.max(axis=1) < np.log(BARRIER / SPOT))


def lookback(normals):
    return SPOT * (DISCOUNT * np.exp(log_returns(normals).max(axis=1, initial=0)) - 1)


def basket(normals):
    variance = BASKET_VOL**2 * BASKET_EXPIRY
    correlation = BASKET_CORRELATION + (1 - BASKET_CORRELATION) * np.eye(BASKET_ASSETS)
    logs = normals @ components(variance * correlation) - variance / 2
    return call(SPOT * np.exp(logs).mean(axis=1), 1), call(SPOT * np.exp(logs.mean(axis=1)), 1)


def heston(normals):
    """Andersen's QE for the variance, then Black's formula given its path, with the forward as a control."""
    v0, kappa, theta, vol_of_vol, rho = HESTON.values()
    dt, v, variance = 1 / HESTON_STEPS, v0, 0
    decay = np.exp(-kappa * dt)
    for z in np.diff(normals @ brownian(HESTON_STEPS)[1], prepend=0).T / dt**0.5:
        mean = theta + (v - theta) * decay
        psi = vol_of_vol**2 * (1 - decay) / kappa * (v * decay + theta * (1 - decay) / 2) / mean**2
        inverse, alive = np.maximum(2 / psi, 1), 2 / (psi + 1)
        b2 = inverse - 1 + np.sqrt(inverse * (inverse - 1))
        tail = mean / alive * np.maximum(np.log(alive / ndtr(-z)), 0)
        after = np.where(psi < 1.5, mean / (1 + b2) * (np.sqrt(b2) + z) ** 2, tail)
        variance, v = variance + (v + after) / 2 * dt, after
    spot = SPOT * np.exp(rho / vol_of_vol * (v - v0 - kappa * (theta - variance)) - rho**2 * variance / 2)
    deviation = np.sqrt((1 - rho**2) * variance)
    d = np.log(spot / (DISCOUNT * STRIKE)) / deviation + deviation / 2
    return spot * ndtr(d) - DISCOUNT * STRIKE * ndtr(d - deviation), spot


def bermudan(normals):
    logs = log_returns(normals, PUT_RATE)
    under = logs < np.log(exercise_boundary() / PUT_SPOT)
    paths, dates = np.arange(len(logs)), under.argmax(axis=1)
    paid = np.exp(-PUT_RATE * (dates + 1) / PUT_DATES) * (PUT_STRIKE - PUT_SPOT * np.exp(logs[paths, dates]))
    return paid * under[paths, dates]


def entry(race, pay, dimension, control_mean=None):
    def run(paths, seed):
        sobol, each = qmc.Sobol(dimension, seed=seed), min(paths, 1 << (_PIECE // dimension).bit_length())
        # Half a step of the points' grid keeps them off 0.
        pieces = [pay(ndtri(sobol.random(each) + 2.0**-31)) for _ in range(paths // each)]
        values = np.concatenate(pieces, axis=-1)
        return values.mean() if control_mean is None else controlled(*values, control_mean)[0]

    return Entry(race, "Sobol" + ", PCA" * (dimension > 1) + ", control" * bool(control_mean), scrambled, run)


ENTRIES = [
    entry("European", european, 1),
    entry("Asian", asian, 365, trades.geometric_asian_call(365)),
    entry("barrier", barrier, 252),
    entry("lookback", lookback, 252),
    entry("basket", basket, BASKET_ASSETS, trades.geometric_basket_call()),
    entry("Heston", heston, HESTON_STEPS, SPOT),
    entry("Bermudan", bermudan, PUT_DATES),
    Entry("lookback", "Spitzer's identity", exact, lambda *_: trades.floating_lookback_put(252)),
]

if __name__ == "__main__":
    compete(scipy.__version__, ENTRIES)
