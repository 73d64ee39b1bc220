"""Loops as a careful user of Numba would write them: ziggurat normals, fastmath, antithetic pairs and a control."""

from math import erfc, exp, log, sqrt

import numba
import numpy as np
import trades
from contest import Entry, compete, reported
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

jit = numba.njit(fastmath=True, cache=True)
V0, KAPPA, THETA, VOL_OF_VOL, RHO = HESTON.values()
DISCOUNT, DRIFT = exp(-RATE), RATE - VOL**2 / 2


@jit
def plain_asian(random, paths):
    total, drift, deviation = 0.0, DRIFT / 252, VOL / sqrt(252)
    for _ in range(paths):
        x = prices = 0.0
        for _ in range(252):
            x += drift + deviation * random.standard_normal()
            prices += exp(x)
        total += max(SPOT * prices / 252 - STRIKE, 0.0)
    return DISCOUNT * total / paths


# Each of these takes one path's normals and their sign, and gives its discounted payoff and a control.


@jit
def european(normals, sign, _):
    price = SPOT * exp(DRIFT + sign * VOL * normals[0])
    return DISCOUNT * max(price - STRIKE, 0.0), DISCOUNT * price


@jit
def asian(normals, sign, _):
    n = len(normals)
    x = logs = prices = 0.0
    for z in normals:
        x += DRIFT / n + sign * VOL / sqrt(n) * z
        logs += x
        prices += exp(x)
    return DISCOUNT * max(SPOT * prices / n - STRIKE, 0.0), DISCOUNT * max(SPOT * exp(logs / n) - STRIKE, 0.0)


@jit
def end_and_highest(normals, sign):
    x = highest = 0.0
    for z in normals:
        x += DRIFT / len(normals) + sign * VOL / sqrt(len(normals)) * z
        highest = max(highest, x)
    return SPOT * exp(x), SPOT * exp(highest)


@jit
def barrier(normals, sign, _):
    price, highest = end_and_highest(normals, sign)
    call = DISCOUNT * max(price - STRIKE, 0.0)
    return call * (highest < BARRIER), call * (price < BARRIER)


@jit
def lookback(normals, sign, _):
    price, highest = end_and_highest(normals, sign)
    return DISCOUNT * (highest - price), DISCOUNT * max(price - STRIKE, 0.0)


@jit
def basket(normals, sign, _):
    deviation, logs, prices = BASKET_VOL * sqrt(BASKET_EXPIRY), 0.0, 0.0
    for z in normals[1:]:
        shock = sqrt(BASKET_CORRELATION) * normals[0] + sqrt(1 - BASKET_CORRELATION) * z
        x = deviation * (sign * shock - deviation / 2)
        logs += x
        prices += exp(x)
    return max(SPOT * prices / BASKET_ASSETS - STRIKE, 0.0), max(
        SPOT * exp(logs / BASKET_ASSETS) - STRIKE, 0.0
    )


@jit
def heston(normals, sign, _):
    """Andersen's QE."""
    dt, x, v = 1 / HESTON_STEPS, 0.0, V0
    decay = exp(-KAPPA * dt)
    for step in range(HESTON_STEPS):
        z, mean = sign * normals[2 * step], THETA + (v - THETA) * decay
        psi = VOL_OF_VOL**2 * (1 - decay) / KAPPA * (v * decay + THETA * (1 - decay) / 2) / mean**2
        if psi < 1.5:
            b2 = 2 / psi - 1 + sqrt(2 / psi * (2 / psi - 1))
            after = mean / (1 + b2) * (sqrt(b2) + z) ** 2
        else:
            alive = 2 / (psi + 1)
            after = mean / alive * max(log(2 * alive / erfc(z / sqrt(2))), 0.0)
        variance = (v + after) / 2 * dt
        x += RHO / VOL_OF_VOL * (after - v - KAPPA * (THETA * dt - variance)) - variance / 2
        x += sqrt((1 - RHO**2) * variance) * sign * normals[2 * step + 1]
        v = after
    return max(SPOT * exp(x) - DISCOUNT * STRIKE, 0.0), SPOT * exp(x)


@jit
def bermudan(normals, sign, log_boundary):
    x, paid = log(PUT_SPOT), 0.0
    for date, z in enumerate(normals):
        x += (PUT_RATE - VOL**2 / 2) / PUT_DATES + sign * VOL / sqrt(PUT_DATES) * z
        if paid == 0 and x < log_boundary[date]:
            paid = exp(-PUT_RATE * (date + 1) / PUT_DATES) * (PUT_STRIKE - exp(x))
    return paid, exp(-PUT_RATE) * max(PUT_STRIKE - exp(x), 0.0)


def entry(race, pay, dimension, control_mean, table=()):
    @numba.njit(fastmath=True)
    def pairs(random, count, table):
        normals, means = np.empty(dimension), np.empty((2, count))
        for pair in range(count):
            for n in range(dimension):
                normals[n] = random.standard_normal()
            up, down = pay(normals, 1.0, table), pay(normals, -1.0, table)
            means[0, pair], means[1, pair] = (up[0] + down[0]) / 2, (up[1] + down[1]) / 2
        return means

    def run(paths, seed):
        return controlled(*pairs(generator(seed), paths // 2, np.array(table, dtype=float)), control_mean)

    return Entry(race, "antithetic, control", reported, run)


def generator(seed):
    return np.random.Generator(np.random.SFC64(seed))


def call_that_ends_under_barrier():
    over = trades.cdf((log(SPOT / BARRIER) + DRIFT) / VOL) * (BARRIER - STRIKE)
    return trades.european_call() - DISCOUNT * (trades.black_call(SPOT / DISCOUNT, BARRIER, VOL**2) + over)


def entries():
    yield entry("European", european, 1, SPOT)
    yield entry("Asian", asian, 365, trades.geometric_asian_call(365))
    yield entry("barrier", barrier, 252, call_that_ends_under_barrier())
    yield entry("lookback", lookback, 252, trades.european_call())
    yield entry("basket", basket, 1 + BASKET_ASSETS, trades.geometric_basket_call())
    yield entry("Heston", heston, 2 * HESTON_STEPS, SPOT)
    yield entry("Bermudan", bermudan, PUT_DATES, trades.european_put(), np.log(exercise_boundary()))


if __name__ == "__main__":
    compete(numba.__version__, entries(), lambda paths: plain_asian(generator(1), paths))
