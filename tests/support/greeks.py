"""Independent Greeks: differences of prices that involve no simulation."""

from functools import cache

import numpy as np
from scipy.special import ndtr, roots_legendre

import mcx

GREEKS = ("delta", "gamma", "vega", "rho", "theta")


def differentiate(price, terms, side=0):
    """Of `price(**terms, elapsed=...)`, by differences of the fourth order. `side` keeps the spot's on one side."""

    def derivative(name, step, order, side=0):
        offsets = np.arange(6.0) * side if side else np.arange(-2.0, 3)
        start = {**terms, "elapsed": 0.0}
        prices = [price(**{**start, name: start[name] + step * offset}) for offset in offsets]
        return np.polyder(np.poly1d(np.polyfit(offsets, prices, len(offsets) - 1)), order)(0) / step**order

    spot_step = 5e-4 * terms["spot"] * min(terms["expiry"], 1) ** 0.5
    return {
        "delta": derivative("spot", spot_step, 1, side),
        "gamma": derivative("spot", spot_step, 2, side),
        "vega": derivative("vol", 2e-3 * terms["vol"], 1),
        "rho": derivative("rate", 1e-4, 1),
        "theta": derivative("elapsed", 2e-5 * terms["expiry"], 1),
    }


def closed_form_greeks(trade, side=0, rename=dict):
    """For a trade with no dates but its expiry. `rename` turns the bumped terms into those of the trade."""

    def price(elapsed, **terms):
        terms = rename(terms) | {
            "expiry": terms["expiry"] - elapsed,
            "method": "plain",
            "paths": 64,
            "steps": 1,
        }
        return mcx.price(**terms).closed_form

    return differentiate(price, trade, side)


def assert_greeks(result, true, largest_error=0.03, allowance=2e-5, asset=0):
    """Each is within 4.5 of its errors, and that error is a small share of it."""
    for name, expected in true.items():
        found, error = (np.take(getattr(result, name + end), asset, mode="clip") for end in ("", "_error"))
        assert abs(found - expected) <= 4.5 * error + allowance * abs(expected), (
            name,
            found,
            error,
            expected,
        )
        assert 0 < error < largest_error * abs(expected), (name, found, error, expected)


def black(forward, strike, deviation):
    d = np.log(forward / strike) / deviation + deviation / 2
    return forward * ndtr(d) - strike * ndtr(d - deviation)


def geometric_asian_call(spot, strike, rate, vol, expiry, fixings, elapsed, include_spot=False):
    """Today's fixing, if there is one, stays at the spot as time passes."""
    times = np.arange(1, fixings + 1) / fixings * expiry - elapsed
    times = np.append(times, [0.0] * include_spot)
    variance = vol**2 * np.minimum.outer(times, times).mean()
    forward = spot * np.exp((rate - vol**2 / 2) * times.mean() + variance / 2)
    return np.exp(-rate * (expiry - elapsed)) * black(forward, strike, np.sqrt(variance))


def continuous_geometric_call(spot, strike, rate, vol, expiry, elapsed):
    """The time that has elapsed counts toward the average, at the spot."""
    left = expiry - elapsed
    variance = vol**2 * left**3 / (3 * expiry**2)
    forward = spot * np.exp((rate - vol**2 / 2) * left**2 / (2 * expiry) + variance / 2)
    return np.exp(-rate * left) * black(forward, strike, np.sqrt(variance))


def discrete_knock_out_call(spot, strike, rate, vol, expiry, fixings, barrier, elapsed):
    """By Gauss-Legendre quadrature, date by date. The barrier is an upper one if it is above the strike."""
    x, weighted = _value_on_first_date(strike, rate, vol, expiry, fixings, barrier)
    return float(discounted_density(np.log(spot), x, expiry / fixings - elapsed, rate, vol) @ weighted)


def discounted_density(start, end, time, rate, vol):
    """Of the logarithm of the price, with a row for each start."""
    deviation = vol * np.sqrt(time)
    z = (end - np.asarray(start)[..., None] - (rate - vol**2 / 2) * time) / deviation
    return np.exp(-rate * time - z * z / 2) / (deviation * np.sqrt(2 * np.pi))


@cache
def _value_on_first_date(strike, rate, vol, expiry, fixings, barrier):
    """The nodes, and the values there times their weights."""
    span, level = expiry / fixings, np.log(barrier)
    far = np.log(strike) + (-1.6 if barrier > strike else 1.8) * np.sqrt(expiry)
    points, weights = roots_legendre(300 + fixings)
    x, weights = (level + far) / 2 + points * (level - far) / 2, weights * abs(level - far) / 2
    forward, deviation = np.exp(x + rate * span), vol * np.sqrt(span)
    value = black(forward, strike, deviation)
    if barrier > strike:
        beyond = ndtr(np.log(forward / barrier) / deviation - deviation / 2)
        value -= black(forward, barrier, deviation) + (barrier - strike) * beyond
    value, kernel = value * np.exp(-rate * span), discounted_density(x, x, span, rate, vol) * weights
    for _ in range(fixings - 2):
        value = np.einsum("ij,j", kernel, value)
    return x, weights * value
