"""Tests of whether numbers are uniform."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcx._arguments import finite_array, whole
from mcx._core.specs import Floats

# With fewer in a cell, the statistic is not chi-square.
_LEAST_EXPECTED = 5


class Verdict(NamedTuple):
    """A `pvalue` near 0 says that the sample is too uneven to be random; one near 1, that it is too even."""

    statistic: float
    pvalue: float


def chi_square_test(sample: ArrayLike, *, bins: int = 10, dim: int = 1) -> Verdict:
    """Pearson's test that a sample fills equal cells evenly.

    Parameters
    ----------
    sample
        Numbers from 0 to 1, in the order in which they were drawn.
    bins
        The number of cells along each axis.
    dim
        With more than 1, successive numbers are the coordinates of points in a cube. This is the serial test,
        which also finds dependence between neighbours.

    Returns
    -------
    statistic, pvalue : float
        As a named tuple.
    """
    from scipy import stats

    values, bins, dim = _uniforms(sample), whole("bins", bins, 2), whole("dim", dim)
    count, cells = len(values) // dim, bins**dim
    if count < _LEAST_EXPECTED * cells:
        raise ValueError(
            f"sample has {len(values):,} numbers, too few for {cells:,} cells: give at least "
            f"{_LEAST_EXPECTED * cells * dim:,}, or fewer bins"
        )
    digits = np.minimum(values[: count * dim] * bins, bins - 1).astype(np.int64).reshape(count, dim)
    result = stats.chisquare(np.bincount(digits @ bins ** np.arange(dim), minlength=cells))
    return Verdict(float(result.statistic), float(result.pvalue))


def ks_test(sample: ArrayLike) -> Verdict:
    """The Kolmogorov-Smirnov test: the largest gap between a sample's distribution and the uniform one.

    Parameters
    ----------
    sample
        Numbers from 0 to 1. To test another law, pass its distribution function of the draws.

    Returns
    -------
    statistic, pvalue : float
        As a named tuple.
    """
    from scipy import stats

    result = stats.kstest(_uniforms(sample), "uniform")
    return Verdict(float(result.statistic), float(result.pvalue))


def _uniforms(sample: ArrayLike) -> Floats:
    values = finite_array("sample", sample).ravel()
    if not len(values):
        raise ValueError("sample is empty: give numbers from 0 to 1")
    if values.min() < 0 or values.max() > 1:
        raise ValueError(f"sample runs from {values.min():g} to {values.max():g}: give numbers from 0 to 1")
    return values
