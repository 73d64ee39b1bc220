"""The moment function E[exp(z X)] of X = log(final price / forward) under Heston's and Bates's models.

Heston (1993), "A closed-form solution for options with stochastic volatility", on the branch of
Albrecher et al. (2007), "The little Heston trap"; Bates (1996), "Jumps and stochastic volatility".
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expm1, exprel, log1p

from mcx._closed_forms.filon import MOST_PANELS, Complexes, Reals

# Stands in for 0 where a ratio has a finite limit there.
_TINY = 1e-100


class Bates(NamedTuple):
    """The parameters that fix the law of X."""

    expiry: float
    v0: float
    kappa: float
    theta: float
    vol_of_vol: float
    rho: float
    expected_jumps: float
    jump_mean: float
    jump_vol: float

    @property
    def has_random_variance(self) -> bool:
        return self.vol_of_vol > _TINY and self.v0 + self.kappa * self.theta > _TINY

    def merton_terms(self) -> dict[str, float]:
        """The Merton model that this one becomes when the variance follows its mean."""
        memory = float(exprel(-self.kappa * self.expiry))
        variance = self.expiry * (self.v0 * memory + self.theta * max(1 - memory, 0.0))
        return {
            "deviation": math.sqrt(variance),
            "expected_jumps": self.expected_jumps,
            "jump_mean": self.jump_mean,
            "jump_vol": self.jump_vol,
        }

    def log_moment(self, z: Complexes) -> Complexes:
        """log E[exp(z X)]."""
        diffusion = self.log_diffusion_moment(z)
        if not self.expected_jumps:
            return diffusion
        half_variance = self.jump_vol * self.jump_vol / 2
        jump = expm1(z * (self.jump_mean + half_variance * z)) - z * np.expm1(self.jump_mean + half_variance)
        total: Complexes = diffusion + self.expected_jumps * jump
        return total

    def log_diffusion_moment(self, z: Complexes) -> Complexes:
        """The same without jumps, arranged so that nothing is divided by vol_of_vol."""
        q = z * (z - 1)
        b = self.kappa - self.rho * self.vol_of_vol * z
        d = np.sqrt(self._discriminant(z)) + _TINY
        span = -expm1(-d * self.expiry) / d
        root = q / (b + d)
        y = self.vol_of_vol * self.vol_of_vol * root * span / 2 + _TINY
        from_theta = self.kappa * self.theta * root * (self.expiry - span * log1p(y) / y)
        total: Complexes = from_theta + self.v0 * q * span / (2 * (1 + y))
        return total

    def has_moments(self, orders: Reals) -> NDArray[np.bool_]:
        """Which moments are finite until well after expiry.

        Andersen and Piterbarg (2007), "Moment explosions in stochastic volatility models".
        """
        half_time = 1.1 * self.expiry / 2
        b = self.kappa - self.rho * self.vol_of_vol * orders
        square = self._discriminant(orders.astype(np.complex128)).real
        d = np.sqrt(np.abs(square)) + _TINY
        finite = np.where(square >= 0, d + b * np.tanh(d * half_time) > 0, d * half_time < np.arctan2(d, -b))
        return finite | ((orders >= 0) & (orders <= 1))

    def revivals(self, damping: float, end: float) -> Reals | None:
        """Where on the line damping + iu, u < end, many jumps of nearly one size raise narrow peaks.

        A quadrature that was not told could step over them. None if there are too many to follow.
        """
        tilt = damping * (self.jump_mean + damping * self.jump_vol * self.jump_vol / 2)
        if not self.expected_jumps or math.log(self.expected_jumps) + tilt < 1:
            return np.empty(0)
        frequency = abs(self.jump_mean + damping * self.jump_vol * self.jump_vol) / (2 * math.pi)
        count = frequency * min(end, 8 / (self.jump_vol + _TINY))
        return np.arange(1.0, count) / frequency if count < MOST_PANELS else None

    def _discriminant(self, z: Complexes) -> Complexes:
        """b^2 - vol_of_vol^2 q, expanded because its leading terms cancel when |rho| is 1."""
        slope = self.vol_of_vol - 2 * self.kappa * self.rho
        curvature = self.vol_of_vol * (1 - self.rho) * (1 + self.rho)
        square: Complexes = self.kappa * self.kappa + self.vol_of_vol * z * (slope - curvature * z)
        return square
