"""Adaptive quadrature of a function that may oscillate far faster than its amplitude changes.

On each panel the mean frequency is divided out and the rest is expanded in Legendre polynomials,
whose Fourier integrals are spherical Bessel functions. Bakhvalov and Vasil'eva (1968), "Evaluation
of the integrals of oscillating functions by interpolation at nodes of Gaussian quadratures".
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import spherical_jn

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

MOST_PANELS = 2000
_DEGREES = np.arange(24)
_MOST_HALVINGS = 16
# A rule of this many nodes is exact to rounding up to this frequency, and much quicker than Bessel's functions.
_FINE_NODES, _MOST_RESOLVED = 64, 60.0
# The error sought on each panel, as a share of the integral of the modulus over all of them.
_TOLERANCE = 1e-12


def integrate_exponential(exponent: Callable[[Reals], Complexes], edges: Reals) -> tuple[float, float]:
    """The real part of the integral of exp(exponent(u)) across the edges, and an estimate of its error."""
    middles, radii = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    total = error = size = 0.0
    for halvings_left in reversed(range(_MOST_HALVINGS)):
        coefficients, frequencies = _expand(exponent, middles, radii)
        if not np.isfinite(coefficients).all():
            return 0.0, math.inf
        size = max(size, float(radii @ np.abs(coefficients[:, 0])))
        errors = radii * np.abs(coefficients[:, -3:]).sum(axis=1)
        done = errors <= _TOLERANCE * size
        if not halvings_left or 2 * np.count_nonzero(~done) > MOST_PANELS:
            done[:] = True
        total += float(radii[done] @ _panel_integrals(coefficients[done], frequencies[done]))
        error += float(errors[done].sum())
        if done.all():
            break
        middles, radii = middles[~done], radii[~done] / 2
        middles, radii = np.concatenate([middles - radii, middles + radii]), np.tile(radii, 2)
    return total, error


def _expand(exponent: Callable[[Reals], Complexes], middles: Reals, radii: Reals) -> tuple[Complexes, Reals]:
    """Each panel, mapped to [-1, 1], as exp(i frequency x) times a Legendre series."""
    nodes, projection = _legendre_rule()
    exponents = exponent(middles[:, None] + radii[:, None] * nodes)
    frequencies = (exponents[:, -1] - exponents[:, 0]).imag / (nodes[-1] - nodes[0])
    amplitudes = np.exp(exponents - 1j * frequencies[:, None] * nodes)
    # A matrix product would wake the BLAS threads, which costs more than the sum.
    return np.einsum("pn,nd->pd", amplitudes, projection), frequencies


def _panel_integrals(coefficients: Complexes, frequencies: Reals) -> Reals:
    """Of each Legendre series times exp(i frequency x), over [-1, 1]."""
    nodes, weighted = _fine_rule()
    series = np.einsum("pd,dn->pn", coefficients, weighted)
    integrals: Reals = (series * np.exp(1j * frequencies[:, None] * nodes)).real.sum(axis=1)
    if (fast := np.abs(frequencies) > _MOST_RESOLVED).any():
        integrals[fast] = _oscillating_integrals(coefficients[fast], frequencies[fast])
    return integrals


def _oscillating_integrals(coefficients: Complexes, frequencies: Reals) -> Reals:
    """The integral of P_n(x) exp(i w x) over [-1, 1] is 2 i^n j_n(w)."""
    turns = np.where(frequencies < 0, -1j, 1j)[:, None] ** _DEGREES
    bessels = spherical_jn(_DEGREES, np.abs(frequencies)[:, None])
    integrals: Reals = 2 * ((coefficients * turns).real * bessels).sum(axis=1)
    return integrals


@cache
def _fine_rule() -> tuple[Reals, Complexes]:
    """Gauss's nodes, and each Legendre polynomial there times their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(_FINE_NODES)
    return nodes, (np.polynomial.legendre.legvander(nodes, len(_DEGREES) - 1).T * weights).astype(
        np.complex128
    )


@cache
def _legendre_rule() -> tuple[Reals, Complexes]:
    """Gauss's nodes, and the matrix that takes values there to Legendre coefficients."""
    nodes, weights = np.polynomial.legendre.leggauss(len(_DEGREES))
    polynomials = np.polynomial.legendre.legvander(nodes, len(_DEGREES) - 1)
    return nodes, (weights[:, None] * polynomials * (_DEGREES + 0.5)).astype(np.complex128)
