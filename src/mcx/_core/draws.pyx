"""The generator, the point sets and the vector functions, as arrays."""

import numpy as np

from libc.stdint cimport uint64_t

from mcx._core.dispatch cimport kernels
from mcx._core.kernels cimport MCX_LANES

FUNCTIONS = ("exp", "quick_exp", "log", "sin_pi", "cos_pi", "normal_cdf", "normal_quantile")
NORMALS = ("box_muller", "inverse", "excel12")
POINTS = ("pseudo", "sobol", "halton")


def apply(str function, x):
    """One of FUNCTIONS at each element of the flat array `x`."""
    cdef int code = FUNCTIONS.index(function)
    cdef const double[::1] arguments = np.ascontiguousarray(x, dtype=np.float64)
    cdef double[::1] values = np.empty(arguments.shape[0])
    if arguments.shape[0]:
        with nogil:
            kernels().apply(code, &arguments[0], &values[0], arguments.shape[0])
    return values.base


cdef _blocks(Py_ssize_t blocks, int rows, dtype):
    if rows < 1:
        raise ValueError(f"rows must be at least 1, not {rows}")
    return np.empty((blocks, rows, MCX_LANES), dtype=dtype)


def words(uint64_t key, uint64_t first_block, Py_ssize_t blocks, int rows):
    """The generator's raw output, shaped (blocks, rows, lanes)."""
    cdef uint64_t[:, :, ::1] out = _blocks(blocks, rows, np.uint64)
    cdef Py_ssize_t block
    with nogil:
        for block in range(blocks):
            kernels().fill_words(key, first_block + block, rows, &out[block, 0, 0])
    return out.base


def uniforms(uint64_t key, uint64_t first_block, Py_ssize_t blocks, int rows, str points="pseudo"):
    """Points in (0, 1), shaped (blocks, coordinates, lanes). Any past a set's last are pseudo-random."""
    cdef int code = POINTS.index(points)
    cdef double[:, :, ::1] out = _blocks(blocks, rows, np.float64)
    cdef Py_ssize_t block
    with nogil:
        for block in range(blocks):
            kernels().fill_uniforms(key, first_block + block, code, rows, &out[block, 0, 0])
    return out.base


def normals(uint64_t key, uint64_t first_block, Py_ssize_t blocks, int rows, str method="box_muller"):
    """Standard normals, shaped (blocks, rows, lanes)."""
    cdef int code = NORMALS.index(method)
    cdef double[:, :, ::1] out = _blocks(blocks, rows, np.float64)
    cdef Py_ssize_t block
    with nogil:
        for block in range(blocks):
            kernels().fill_normals(key, first_block + block, code, rows, &out[block, 0, 0])
    return out.base
