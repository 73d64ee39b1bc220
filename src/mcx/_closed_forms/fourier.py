"""Undiscounted European options under Heston's model, and under Bates's if there are jumps.

The payoff's transform is integrated against the moment function along a line Re z = damping, as in
Lewis (2001), "A simple option formula for general jump-diffusion and other exponential Levy
processes". The line is the one on which the integrand is least, so a tiny price keeps its digits:
Lord and Kahl (2007), "Optimal Fourier inversion in semi-analytical option pricing".
"""

import math
from collections.abc import Callable

import numpy as np

from mcx._closed_forms.bates import Bates
from mcx._closed_forms.filon import Complexes, Reals, integrate_exponential
from mcx._closed_forms.merton import merton
from mcx._closed_forms.vanilla import Pays, log_ratio

_OFFSETS = 2.0 ** np.arange(-2, 20, 0.25)
_DAMPINGS = np.concatenate([[0.5], 1 + _OFFSETS, -_OFFSETS])
_OCTAVES = 2.0 ** np.arange(-2, 64)
_LOG_NEGLIGIBLE = math.log(1e-14)
_LOG_UNDERFLOW = -700.0
# The largest error accepted, as a share of the payoff's size.
_TOLERANCE = 1e-10


def heston(
    *,
    sign: int,
    forward: float,
    strike: float,
    expiry: float,
    v0: float,
    kappa: float,
    theta: float,
    vol_of_vol: float,
    rho: float,
    expected_jumps: float = 0.0,
    jump_mean: float = 0.0,
    jump_vol: float = 0.0,
    pays: Pays = "difference",
) -> float | None:
    """A call or put, or a digital of either side."""
    model = Bates(expiry, v0, kappa, theta, vol_of_vol, rho, expected_jumps, jump_mean, jump_vol)
    if not model.has_random_variance or strike <= 0 or forward <= 0:
        return merton(sign=sign, forward=forward, strike=strike, pays=pays, **model.merton_terms())
    asset, cash = {"difference": (sign, -sign * strike), "cash": (0, 1.0), "asset": (1, 0.0)}[pays]
    return _invert(model, sign, forward, strike, asset=asset, cash=cash)


def _invert(
    model: Bates, sign: int, forward: float, strike: float, *, asset: float, cash: float
) -> float | None:
    """The value of asset * price + cash, paid in the money."""
    log_strike = log_ratio(strike, forward)

    def log_transform(z: Complexes) -> Complexes:
        """Of asset * strike / (z - 1) + cash / z, in a form that does not cancel for a call or put."""
        return np.log((z * (asset * strike + cash) - cash) / (z * (z - 1)))

    # Overflow only marks a damping as unusable, or the integral as failed; both are tested for.
    with np.errstate(all="ignore"):
        damping, log_height = _best_damping(model, log_strike)
        integral, error = 0.0, 0.0
        if log_height > _LOG_UNDERFLOW:
            integral, error = _along_line(model, damping, log_strike, log_height, log_transform)
    height = math.exp(log_height) / math.pi
    if not height * error <= _TOLERANCE * (abs(asset) * forward + abs(cash)):
        return None
    # The poles at 1 and 0 add their residues when they lie on the side of the line that pays.
    residues = asset * forward * (sign * (1 - damping) > 0) + cash * (sign * damping < 0)
    most = max(asset * forward, 0.0) + max(cash, 0.0)
    return min(max(0.0, sign * height * integral + residues), most)


def _best_damping(model: Bates, log_strike: float) -> tuple[float, float]:
    """The damping, and the logarithm of the moment E[(price / strike)^damping]."""
    dampings = _DAMPINGS[model.has_moments(_DAMPINGS)]
    log_heights = model.log_moment(dampings.astype(np.complex128)).real - dampings * log_strike
    sizes = log_heights - np.log(np.abs(dampings * (dampings - 1))) / 2
    best = np.argmin(np.where(np.isfinite(sizes), sizes, np.inf))
    return float(dampings[best]), float(log_heights[best])


def _along_line(
    model: Bates,
    damping: float,
    log_strike: float,
    log_height: float,
    log_transform: Callable[[Complexes], Complexes],
) -> tuple[float, float]:
    """The integral over Im z > 0, as a multiple of the height, and an estimate of its error."""
    edges = min(abs(damping), abs(damping - 1)) * _OCTAVES
    line = damping + 1j * np.append(0.0, edges)
    # Jumps only lower the modulus, so the diffusion alone says where the integrand has died away.
    diffusion = model.log_diffusion_moment(line).real
    log_tails = diffusion[1:] - diffusion[0] + log_transform(line[1:]).real + np.log(edges)
    last = np.flatnonzero(log_tails >= log_tails.max() + _LOG_NEGLIGIBLE).max(initial=0) + 1
    if last == len(edges):
        return 0.0, math.inf
    revivals = model.revivals(damping, edges[last])
    if revivals is None:
        return 0.0, math.inf

    def exponent(u: Reals) -> Complexes:
        z = damping + 1j * u
        return model.log_moment(z) - z * log_strike - log_height + log_transform(z)

    return integrate_exponential(exponent, np.union1d(np.append(0.0, edges[: last + 1]), revivals))
