"""What the two hand-written peers share: a control variate, and Longstaff and Schwartz's rule."""

from functools import cache

import numpy as np
from trades import PUT_DATES, PUT_RATE, PUT_SPOT, PUT_STRIKE, VOL

_TRAINING_PATHS = 2**17


def controlled(payoffs, controls, mean):
    covariance = np.cov(payoffs, controls)
    values = payoffs - covariance[0, 1] / covariance[1, 1] * (controls - mean)
    return values.mean(), values.std() / len(values) ** 0.5


@cache
def exercise_boundary():
    """The price under which the put is exercised at each date. The peers are not charged for fitting it."""
    dt, random = 1 / PUT_DATES, np.random.default_rng(0)
    steps = (PUT_RATE - VOL**2 / 2) * dt + VOL * dt**0.5 * random.standard_normal(
        (PUT_DATES, _TRAINING_PATHS)
    )
    prices, boundary = PUT_SPOT * np.exp(steps.cumsum(axis=0)), np.full(PUT_DATES, PUT_STRIKE)
    cash = np.maximum(PUT_STRIKE - prices[-1], 0)
    for date in reversed(range(PUT_DATES - 1)):
        cash *= np.exp(-PUT_RATE * dt)
        candidates = prices[date][prices[date] < PUT_STRIKE]
        held = np.polynomial.Polynomial.fit(candidates, cash[prices[date] < PUT_STRIKE], 4)
        gains = PUT_STRIKE - candidates > held(candidates)
        boundary[date] = np.quantile(candidates, gains.mean())
        cash = np.where(prices[date] < boundary[date], PUT_STRIKE - prices[date], cash)
    return boundary
