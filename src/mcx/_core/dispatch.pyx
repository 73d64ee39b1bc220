"""Chooses the build of the kernels, once, at import."""

import os

from mcx._core.kernels cimport MCX_LANES, mcx_best_simd, mcx_kernels, mcx_kernels_for

LANES = MCX_LANES
_BUILDS = ("baseline", "avx2", "avx512")


def _choose():
    cap = os.environ.get("MCX_SIMD", "").strip().lower() or _BUILDS[2]
    if cap not in _BUILDS:
        raise ImportError(f"MCX_SIMD is {cap!r}: set it to baseline, avx2 or avx512, or unset it")
    return min(_BUILDS.index(cap), mcx_best_simd())


cdef int chosen = _choose()
cdef const mcx_kernels *table = mcx_kernels_for(chosen)
table.prepare()


cdef const mcx_kernels *kernels() noexcept nogil:
    return table


def simd():
    """The name of the instruction set in use."""
    return _BUILDS[chosen]
