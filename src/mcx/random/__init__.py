"""Random numbers: mcx's generator, samplers that run on it, and tests of uniformity.

Each sampler takes a ``seed``. A whole number, 0 by default, gives the same draws on every call. A
`numpy.random.Generator` moves on, so that successive calls are independent. None seeds from the operating system.
"""

from mcx.random._generator import BitGenerator, default_rng
from mcx.random._laws import discrete, inversion, jump_times, rejection
from mcx.random._sources import lcg, normals, uniforms
from mcx.random._uniformity import chi_square_test, ks_test
from mcx.random._vectors import (
    brownian_bridge,
    cholesky,
    correlated_normals,
    gaussian_copula,
    nearest_correlation,
    student_copula,
)

__all__ = [
    "BitGenerator",
    "brownian_bridge",
    "chi_square_test",
    "cholesky",
    "correlated_normals",
    "default_rng",
    "discrete",
    "gaussian_copula",
    "inversion",
    "jump_times",
    "ks_test",
    "lcg",
    "nearest_correlation",
    "normals",
    "rejection",
    "student_copula",
    "uniforms",
]
