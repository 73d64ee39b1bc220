"""The formula machine, on prices that the caller supplies."""

import numpy as np

from libc.stdint cimport int32_t

from mcx._core.dispatch cimport kernels
from mcx._core.kernels cimport MCX_LANES, mcx_formula, mcx_formula_instruction


def evaluate(const int32_t[:, ::1] code, const double[::1] constants, int scratch_rows, prices):
    """The compiled formula on each row of `prices`, which holds a path's prices by date and then by asset."""
    cdef Py_ssize_t paths = prices.shape[0], width = prices.shape[1], block
    cdef Py_ssize_t blocks = (paths + MCX_LANES - 1) // MCX_LANES
    padded = np.ones((blocks * MCX_LANES, max(width, 1)))
    padded[:paths, :width] = prices
    cdef const double[:, :, ::1] lanes = np.ascontiguousarray(
        padded.reshape(blocks, MCX_LANES, max(width, 1)).transpose(0, 2, 1)
    )
    cdef double[:, ::1] scratch = np.empty((scratch_rows, MCX_LANES))
    cdef double[:, ::1] values = np.empty((blocks, MCX_LANES))
    cdef mcx_formula formula
    formula.code = <const mcx_formula_instruction *>&code[0, 0]
    formula.instructions = code.shape[0]
    formula.constants = &constants[0] if constants.shape[0] else NULL
    with nogil:
        for block in range(blocks):
            kernels().run_formula(&formula, &lanes[block, 0, 0], &scratch[0, 0], &values[block, 0])
    return np.ravel(values)[:paths]
