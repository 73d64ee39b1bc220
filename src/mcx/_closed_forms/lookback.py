"""Lookbacks on geometric Brownian motion.

Watched continuously: Goldman, Sosin and Gatto (1979), "Path dependent options: buy at the low, sell
at the high"; Conze and Viswanathan (1991), "Path dependent options: the case of lookback options".
On even dates: Spitzer (1956), "A combinatorial lemma and its application to probability theory".
"""

import math

import numpy as np
from scipy.special import erfcx, ndtr

from mcx._closed_forms.corridor import LEAST_DEVIATION
from mcx._closed_forms.vanilla import black, log_ratio, normal_cdf, normal_pdf

# Below this scaled carry the usual formula nears 0 / 0, and its Taylor series takes over.
_SMALL_CARRY = 0.01


def fixed_lookback(
    *,
    sign: int,
    strike: float,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    running_min: float,
    running_max: float,
) -> float:
    """A call on the highest price or a put on the lowest."""
    record = max(spot, running_max, strike) if sign > 0 else min(spot, running_min, strike)
    gain = _beyond_record(sign, spot, record, (rate - dividend_yield) * expiry, vol * math.sqrt(expiry))
    return math.exp(-rate * expiry) * (sign * (record - strike) + gain)


def floating_lookback(
    *,
    sign: int,
    spot: float,
    expiry: float,
    rate: float,
    dividend_yield: float,
    vol: float,
    running_min: float,
    running_max: float,
) -> float:
    """A call struck at the lowest price or a put struck at the highest."""
    record = min(spot, running_min) if sign > 0 else max(spot, running_max)
    growth, deviation = (rate - dividend_yield) * expiry, vol * math.sqrt(expiry)
    european = black(sign=sign, forward=spot * math.exp(growth), strike=record, deviation=deviation)
    return math.exp(-rate * expiry) * (european + _premium(-sign, spot, record, growth, deviation))


def expected_discrete_maximum(*, spot: float, forward: float, deviation: float, fixings: int) -> float:
    """The expected highest of the spot and the prices on evenly spaced dates up to expiry."""
    return max(spot, forward) * max(_spitzer(1, math.log(forward / spot), deviation, fixings), 1.0)


def expected_discrete_minimum(*, spot: float, forward: float, deviation: float, fixings: int) -> float:
    """The expected lowest of the same prices, to about 1e-13 of the lesser of spot and forward."""
    share = _spitzer(-1, math.log(forward / spot), deviation, fixings)
    return min(spot, forward) * min(max(0.0, share), 1.0)


def expected_walk_maximum(*, drift: float, deviation: float, steps: int) -> float:
    """The mean maximum of a normal random walk from 0, by Kac's formula: the sum of E[max(X_k, 0)] / k."""
    root = np.sqrt(np.arange(1, steps + 1))
    score = drift * root / deviation
    terms = drift * ndtr(score) + deviation / root * np.exp(-score * score / 2) / math.sqrt(2 * math.pi)
    return float(terms.sum())


def _beyond_record(side: int, spot: float, record: float, growth: float, deviation: float) -> float:
    """How far the maximum (side +1) or the minimum (side -1) is expected to pass the record."""
    european = black(sign=side, forward=spot * math.exp(growth), strike=record, deviation=deviation)
    return european + _premium(side, spot, record, growth, deviation)


def _premium(side: int, spot: float, record: float, growth: float, deviation: float) -> float:
    """How much further the extreme is expected to pass the record than the final price is.

    With R = N / n this is forward * deviation * n(m + e) * (R(m + e) - R(m - e)) / (2 e).
    """
    if record <= 0:
        return 0.0
    deviation = max(deviation, LEAST_DEVIATION)
    distance = log_ratio(record, spot) / deviation
    m, e = side * (deviation / 2 - distance), side * growth / deviation
    if abs(e) * max(abs(m), 1.0) < _SMALL_CARRY:
        slope = _slope_series(m, e)
    elif m < e:
        ratio = math.sqrt(math.pi / 2) * float(erfcx((e - m) / math.sqrt(2)))
        slope = (normal_cdf(m + e) - normal_pdf(m + e) * ratio) / (2 * e)
    else:
        slope = (normal_cdf(m + e) - math.exp(-2 * m * e) * normal_cdf(m - e)) / (2 * e)
    return spot * math.exp(growth) * deviation * max(0.0, slope)


def _slope_series(m: float, e: float) -> float:
    """n(m + e) (R1 + e^2 R3 / 3! + e^4 R5 / 5!), where the derivatives obey R[k+1] = m R[k] + k R[k-1]."""
    derivatives = [normal_cdf(m), normal_pdf(m) + m * normal_cdf(m)]
    for k in range(1, 5):
        derivatives.append(m * derivatives[k] + k * derivatives[k - 1])
    series = derivatives[1] + e * e * (derivatives[3] / 6 + e * e * derivatives[5] / 120)
    return math.exp(-e * (m + e / 2)) * series


def _spitzer(side: int, growth: float, deviation: float, fixings: int) -> float:
    """The expected extreme, as a multiple of the same extreme of spot and forward.

    It is the coefficient of z^n in exp(sum of c[k] z^k / k), where c[k] is the expected extreme of
    the spot and the k-th price alone. Cauchy's formula extracts it with one Fourier transform.
    """
    if deviation < LEAST_DEVIATION:
        return 1.0
    steps = np.arange(1, fixings + 1)
    times = steps / fixings
    spread = deviation * np.sqrt(times)
    d1 = growth * times / spread + spread / 2
    pair = np.exp(growth * times) * ndtr(side * d1) + ndtr(side * (spread - d1))
    # The circle's radius^n = exp(-4) magnifies rounding 55 times; ten turns cut aliasing to exp(-40).
    damping, points = 4.0, 1 << (10 * fixings).bit_length()
    trend = growth if side * growth > 0 else 0.0
    series = np.append(0.0, pair * np.exp(-(trend + damping) * times) / steps)
    return math.exp(damping) * float(np.fft.irfft(np.exp(np.fft.rfft(series, points)))[fixings])
