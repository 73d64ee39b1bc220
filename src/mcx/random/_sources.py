"""Uniforms and normals from the core's kernels, and a linear congruential generator to study beside them."""

import math
from collections.abc import Iterator

import numpy as np

from mcx._arguments import one_of, whole
from mcx._core import LANES, draws
from mcx._core.blocks import cube_points
from mcx._core.specs import Floats
from mcx.random._generator import Seed, Size, default_rng, shape_of

_ROWS_IN_A_BLOCK = 32


def uniforms(size: Size, *, method: str = "plain", seed: Seed = 0) -> Floats:
    """Uniforms strictly between 0 and 1, pseudo-random or quasi-random.

    Parameters
    ----------
    size
        The shape. The first axis counts points, and any others their coordinates.
    method : {"plain", "sobol", "halton"}
        The two point sets are scrambled, so each point is uniform. Coordinates past Sobol's 256th and Halton's
        32nd are pseudo-random. Sobol points are best balanced in powers of two.
    seed
        See `mcx.random`.
    """
    shape = shape_of(size)
    if one_of("method", method, ("plain", "sobol", "halton")) == "plain" or not math.prod(shape):
        return default_rng(seed).random(shape)
    return cube_points(_key(seed), 0, math.prod(shape[:1]), math.prod(shape[1:]), method).reshape(shape)


def normals(size: Size, *, method: str = "box_muller", seed: Seed = 0) -> Floats:
    """Standard normals, by the kernels that the setting ``normal`` chooses among.

    Parameters
    ----------
    size
        The shape.
    method : {"box_muller", "inverse", "excel12"}
        ``inverse`` is Excel's ``NORMSINV(RAND())``. ``excel12``, twelve uniforms less six, is only roughly normal:
        it stops at 6, and passes 4 about a quarter as often as it should.
    seed
        See `mcx.random`.
    """
    shape = shape_of(size)
    count = math.prod(shape)
    blocks = math.ceil(count / (_ROWS_IN_A_BLOCK * LANES))
    drawn = draws.normals(_key(seed), 0, blocks, _ROWS_IN_A_BLOCK, one_of("method", method, draws.NORMALS))
    return drawn.ravel()[:count].reshape(shape)


def lcg(
    size: Size, *, multiplier: int = 16807, increment: int = 0, modulus: int = 2**31 - 1, seed: int = 1
) -> Floats:
    """A linear congruential generator, for study only: x' = (multiplier x + increment) mod modulus.

    Parameters
    ----------
    size
        The shape.
    multiplier, increment, modulus
        By default Park and Miller's. RANDU, whose triples lie in 15 planes, is 65539, 0 and 2**31.
    seed
        The x before the first.

    Returns
    -------
    numpy.ndarray
        Each x over the modulus.
    """
    shape, modulus = shape_of(size), whole("modulus", modulus, 2)
    multiplier, increment = whole("multiplier", multiplier), whole("increment", increment, 0)
    if not increment and not whole("seed", seed, 0) % modulus:
        raise ValueError(f"seed is {seed}, which with no increment gives only zeros: use 1 to {modulus - 1}")

    def sequence(x: int) -> Iterator[float]:
        while True:
            x = (multiplier * x + increment) % modulus
            yield x / modulus

    return np.fromiter(sequence(whole("seed", seed, 0)), np.float64, math.prod(shape)).reshape(shape)


def _key(seed: Seed) -> int:
    return int(default_rng(seed).integers(2**64, dtype=np.uint64))
