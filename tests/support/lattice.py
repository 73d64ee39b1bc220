"""Bermudan prices by backward induction on a fine grid: slow, simple, and independent of the simulation."""

import math

import numpy as np
from scipy.signal import fftconvolve
from scipy.stats import norm, poisson


def bermudan_put(
    *, spot, strike, rate, vol, expiry, exercises, jump_intensity=0.0, jump_mean=0.0, jump_vol=0.0
):
    """Under Merton's model, of which gbm is the case without jumps."""
    step, moves = expiry / exercises, np.linspace(-3, 3, 12001)
    drift = (rate - vol**2 / 2 - jump_intensity * math.expm1(jump_mean + jump_vol**2 / 2)) * step
    density = sum(
        poisson.pmf(jumps, jump_intensity * step)
        * norm.pdf(moves, drift + jumps * jump_mean, math.sqrt(vol**2 * step + jumps * jump_vol**2))
        for jumps in range(8)
    )
    kernel = density[::-1] / density.sum() * math.exp(-rate * step)
    payments = np.maximum(strike - spot * np.exp(moves), 0)
    waiting = 0 * payments
    for _ in range(exercises):
        waiting = fftconvolve(np.maximum(payments, waiting), kernel, mode="same")
    return waiting[len(moves) // 2]
