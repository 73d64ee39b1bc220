"""The table from which csrc/models/bessel.h turns normals into gamma variates."""

from functools import lru_cache

import numpy as np

from mcx._core.specs import Floats

# As in that file: the largest normal score, and the entries to each unit of it.
_REACH, _DENSITY = 9, 32


@lru_cache(maxsize=128)
def gamma_table(shape: float) -> Floats:
    """The logarithm of the quantile at each normal score."""
    from scipy.special import gammainccinv, gammaincinv, ndtr

    tails, shape = ndtr(np.arange(-_REACH * _DENSITY, 1) / _DENSITY), max(shape, 1e-30)
    quantiles = np.concatenate([gammaincinv(shape, tails), gammainccinv(shape, tails[-2::-1])])
    return np.asarray(np.log(np.maximum(quantiles, 1e-300)))
