"""Draws that depend on each other: correlated normals, copulas and the Brownian bridge."""

import numpy as np
from numpy.typing import ArrayLike

from mcx._arguments import finite_array, number, positive
from mcx._core.specs import Floats
from mcx._models import correlation as correlations
from mcx.random._generator import Seed, Size, default_rng, shape_of
from mcx.random._sources import normals

# Of a variable's own variance: rounding leaves this much where others explain all of it.
_ROUNDING = 1e-10


def cholesky(matrix: ArrayLike) -> Floats:
    """The lower triangular L for which ``L @ L.T`` is a covariance or correlation matrix, even a singular one.

    A variable that is a combination of those before it gets a column of zeros.

    Raises
    ------
    ValueError
        If the matrix is not positive semidefinite. `nearest_correlation` repairs such a one.
    """
    matrix = _symmetric(matrix)
    deviations = np.sqrt(np.abs(matrix.diagonal()))
    scales = np.where(deviations > 0, deviations, 1.0)
    values, vectors = np.linalg.eigh(matrix / np.outer(scales, scales))
    if values[0] < -_ROUNDING:
        raise ValueError(
            f"the matrix is not positive semidefinite (it has the eigenvalue {np.linalg.eigvalsh(matrix)[0]:.4g}): "
            "correct it, or repair it with nearest_correlation"
        )
    # Gram-Schmidt on the rows of a square root: elimination on the matrix itself would divide by rounding errors.
    rows = vectors * np.sqrt(np.where(values > 1e-14 * values[-1], values, 0))
    factor = np.zeros_like(matrix)
    for n, row in enumerate(rows):
        if (length := np.linalg.norm(row)) > _ROUNDING:
            direction = row / length
            factor[n:, n] = rows[n:] @ direction
            rows[n:] -= np.outer(factor[n:, n], direction)
    return np.asarray(deviations[:, None] * factor)


def nearest_correlation(matrix: ArrayLike) -> Floats:
    """The correlation matrix nearest to a symmetric one, in the Frobenius norm, as ``repair_correlation`` finds it."""
    return correlations.nearest_correlation(_symmetric(matrix))


def correlated_normals(correlation: ArrayLike, size: Size, *, seed: Seed = 0) -> Floats:
    """Standard normals with a given correlation, through its Cholesky factor.

    Parameters
    ----------
    correlation
        A matrix, which may be singular, or one number for two variables.
    size
        The number of vectors, or their shape. The result has one more axis, last, for the variables.
    seed
        See `mcx.random`.
    """
    matrix = finite_array("correlation", correlation)
    matrix = _symmetric(np.where(np.eye(2), 1.0, matrix) if matrix.ndim == 0 else matrix)
    if np.abs(matrix.diagonal() - 1).max() > _ROUNDING or np.abs(matrix).max() > 1 + _ROUNDING:
        raise ValueError("correlation must have 1 down its diagonal, and other entries from -1 to 1")
    return normals((*shape_of(size), len(matrix)), seed=seed) @ cholesky(matrix).T


def gaussian_copula(correlation: ArrayLike, size: Size, *, seed: Seed = 0) -> Floats:
    """Uniforms that depend on each other as correlated normals do. The arguments are those of `correlated_normals`."""
    from scipy.special import ndtr

    return np.asarray(ndtr(correlated_normals(correlation, size, seed=seed)))


def student_copula(
    correlation: ArrayLike, size: Size, *, degrees_of_freedom: float, seed: Seed = 0
) -> Floats:
    """Uniforms that depend on each other as Student's t variables do, whose extremes come together.

    Parameters
    ----------
    correlation, size, seed
        As for `correlated_normals`.
    degrees_of_freedom
        The fewer, the more the tails depend on each other.
    """
    from scipy.special import stdtr

    rng, freedom = default_rng(seed), positive("degrees_of_freedom", degrees_of_freedom)
    vectors = correlated_normals(correlation, size, seed=rng)
    scales = np.sqrt(rng.chisquare(freedom, (*shape_of(size), 1)) / freedom)
    return np.asarray(stdtr(freedom, vectors / np.maximum(scales, 1e-300)))


def brownian_bridge(
    times: ArrayLike,
    size: Size,
    *,
    start: ArrayLike = 0.0,
    end: ArrayLike = 0.0,
    vol: float = 1.0,
    seed: Seed = 0,
) -> Floats:
    """Brownian paths that are tied down at the first and last of `times`.

    Parameters
    ----------
    times
        Increasing times, both ends included.
    size
        The number of paths, or their shape. The result has one more axis, last, for the times.
    start, end
        The values at the ends: one for all the paths, or one for each.
    vol
        That of the free motion.
    seed
        See `mcx.random`.
    """
    times, shape = finite_array("times", times), shape_of(size)
    if times.ndim != 1 or len(times) < 2 or np.diff(times).min() <= 0:
        raise ValueError("times must be a list of two or more increasing times, both ends included")
    free = np.zeros((*shape, len(times)))
    steps = number("vol", vol, 0) * np.sqrt(np.diff(times)) * normals((*shape, len(times) - 1), seed=seed)
    free[..., 1:] = steps.cumsum(axis=-1)
    share = (times - times[0]) / (times[-1] - times[0])
    line = finite_array("start", start)[..., None] * (1 - share) + finite_array("end", end)[..., None] * share
    return np.asarray(line + (free - share * free[..., -1:]))


def _symmetric(entries: ArrayLike) -> Floats:
    matrix = finite_array("the matrix", entries)
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1] or not matrix.size:
        raise ValueError(f"the matrix has the shape {matrix.shape}: it must be square")
    if np.abs(matrix - matrix.T).max() > _ROUNDING * np.abs(matrix).max():
        raise ValueError("the matrix is not symmetric: give both of its triangles")
    return (matrix + matrix.T) / 2
