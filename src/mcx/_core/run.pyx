"""Runs jobs, without the GIL."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.string cimport memset

from mcx._core.dispatch cimport kernels
from mcx._core.job cimport Job, Workspace
from mcx._core.kernels cimport MCX_LANES, mcx_model, mcx_trace


def accumulate(Job job not None, uint64_t key, uint64_t first_replicate, Py_ssize_t replicates,
               uint64_t first_block, uint64_t count):
    """The moments of `count` samples of each replicate, shaped (replicates, moments)."""
    if count < 1:
        raise ValueError("count must be at least 1")
    cdef Workspace workspace = job.workspace()
    cdef double[:, ::1] moments = np.empty((replicates, job.moments_size))
    cdef Py_ssize_t n
    with nogil:
        for n in range(replicates):
            kernels().accumulate(
                &job.c, key, first_replicate + n, first_block, count, workspace.rows, &moments[n, 0]
            )
    return moments.base


def merge(Job job not None, runs):
    """Merges moments shaped (runs, replicates, moments) over their first axis: pairwise, in order."""
    cdef double[:, :, ::1] parts = np.array(runs, dtype=np.float64, order="C")
    cdef Py_ssize_t gap = 1, run, n
    if parts.shape[2] != job.moments_size:
        raise ValueError("these are not the job's moments")
    while gap < parts.shape[0]:
        for run in range(0, parts.shape[0] - gap, 2 * gap):
            for n in range(parts.shape[1]):
                kernels().merge_moments(&job.c, &parts[run, n, 0], &parts[run + gap, n, 0])
        gap *= 2
    return parts.base[0]


cdef double *block_of(double[:, :, ::1] rows, Py_ssize_t block) noexcept nogil:
    return &rows[block, 0, 0] if rows.shape[1] else NULL


def trace(Job job not None, uint64_t key, uint64_t first_block, Py_ssize_t blocks, *, uint64_t replicate=0,
          bint mirrored=False, int coordinates=0, bint paths=False, given_shocks=None):
    """Path by path, each shaped (blocks, rows, lanes): the leading coordinates, the likelihood ratios, and
    the unweighted outputs; with `paths`, also the shocks and the last leg's state."""
    cdef const mcx_model *model = &job.c.legs[job.c.leg_count - 1].model
    cdef int dimension = job.c.sampler.coordinates
    sizes = {
        "coordinates": max(0, min(coordinates, dimension)),
        "weights": 1,
        "outputs": job.c.outputs,
        "shocks": dimension * paths,
        "state": (model.steps + 1) * model.width * paths,
    }
    arrays = {name: np.empty((blocks, rows, MCX_LANES)) for name, rows in sizes.items()}
    cdef double[:, :, ::1] leading = arrays["coordinates"], weights = arrays["weights"]
    cdef double[:, :, ::1] outputs = arrays["outputs"], shocks = arrays["shocks"], state = arrays["state"]
    cdef double[:, :, ::1] given = np.empty((blocks, 0, MCX_LANES))
    if given_shocks is not None:
        given = np.array(given_shocks, dtype=np.float64, order="C").reshape(blocks, dimension, MCX_LANES)
    cdef Workspace workspace = job.workspace()
    cdef mcx_trace out
    cdef Py_ssize_t n
    memset(&out, 0, sizeof(out))
    out.coordinate_count = leading.shape[1]
    with nogil:
        for n in range(blocks):
            out.given_shocks, out.coordinates = block_of(given, n), block_of(leading, n)
            out.weights, out.outputs = block_of(weights, n), block_of(outputs, n)
            out.shocks, out.state = block_of(shocks, n), block_of(state, n)
            kernels().trace_block(&job.c, key, replicate, first_block + n, mirrored, workspace.rows, &out)
    return arrays
