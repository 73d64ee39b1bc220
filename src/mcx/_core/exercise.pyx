"""Fits and judges an exercise rule, without the GIL. The job's first payoff holds that one rule."""

import numpy as np

from libc.stdint cimport uint64_t

from mcx._core.dispatch cimport kernels
from mcx._core.job cimport Job, Workspace
from mcx._core.kernels cimport MCX_LANES, mcx_job


cdef extern from "exercise/sizes.h" nogil:
    enum:
        MCX_BATCH

    size_t stored_rows(const mcx_job *job)
    size_t carried_rows(const mcx_job *job)
    size_t rule_scratch_rows(const mcx_job *job)
    size_t duality_rows(const mcx_job *job)


BATCH = MCX_BATCH


cdef check_stored(Job job, double[:, :, ::1] paths):
    if job.spec.legs[0].payoffs[0].function != "exercise":
        raise ValueError("the job holds no exercise rule")
    if not paths.shape[0] or (paths.shape[1], paths.shape[2]) != (stored_rows(&job.c), MCX_LANES):
        raise ValueError("the stored paths do not fit the job")


def draw(Job job not None, uint64_t key, uint64_t first_block, double[:, :, ::1] paths):
    """Fills stored blocks, shaped (blocks, rows, lanes), from the state at their first node."""
    check_stored(job, paths)
    cdef Workspace workspace = Workspace(rule_scratch_rows(&job.c))
    cdef Py_ssize_t n
    with nogil:
        for n in range(paths.shape[0]):
            kernels().draw_stored(&job.c, key, first_block + n, &paths[n, 0, 0], workspace.rows)


def survey(Job job not None, double[:, :, ::1] paths):
    """Each variable and then the advantage of exercise, shaped (blocks, dates, variables + 1, lanes)."""
    check_stored(job, paths)
    rule = job.spec.legs[0].payoffs[0]
    shape = paths.shape[0], len(rule.cells), rule.integers[2] + rule.integers[3] + 1, MCX_LANES
    cdef double[:, :, :, ::1] out = np.empty(shape)
    cdef Workspace workspace = Workspace(rule_scratch_rows(&job.c))
    cdef Py_ssize_t n
    with nogil:
        for n in range(paths.shape[0]):
            kernels().survey_stored(&job.c, &paths[n, 0, 0], workspace.rows, &out[n, 0, 0, 0])
    return out.base


def new_carried(Job job not None, Py_ssize_t blocks):
    """Room for what stored blocks carry from date to date. A block's first row is its paths' values."""
    return np.zeros((blocks, carried_rows(&job.c), MCX_LANES))


cdef check_date(Job job, const double[:, ::1] table, int date, double[:, :, ::1] paths,
                double[:, :, ::1] carried):
    check_stored(job, paths)
    fits = table.shape[0] * table.shape[1] == len(job.spec.legs[0].payoffs[0].table)
    shape = carried.shape[0], carried.shape[1], carried.shape[2]
    wanted = paths.shape[0], carried_rows(&job.c), MCX_LANES
    if not (fits and 0 <= date < table.shape[0] and shape == wanted):
        raise ValueError("the table, date or carried rows do not fit the job")


def settle(Job job not None, const double[:, ::1] table, int date, double[:, :, ::1] paths,
           double[:, :, ::1] carried):
    """Takes the carried values back to `date` by the rule in `table`; returns how many paths exercise."""
    check_date(job, table, date, paths, carried)
    cdef Workspace workspace = Workspace(rule_scratch_rows(&job.c))
    cdef double exercised
    with nogil:
        exercised = kernels().settle_stored(
            &job.c, &table[0, 0], date, &paths[0, 0, 0], paths.shape[0], workspace.rows, &carried[0, 0, 0]
        )
    return exercised


def regress(Job job not None, const double[:, ::1] table, int date, double[:, :, ::1] paths,
            double[:, :, ::1] carried):
    """The sums of products of the date's terms and, after them, the values: a padded lower triangle."""
    check_date(job, table, date, paths, carried)
    if paths.shape[0] % MCX_BATCH or date == table.shape[0] - 1:
        raise ValueError("regress takes whole batches, before the last date")
    counts = job.spec.legs[0].payoffs[0].integers
    cdef size_t size = (counts[6] + counts[7]) // 4 * 4 + 4
    cdef double[:, ::1] products = np.zeros((size, size))
    cdef Workspace workspace = Workspace(rule_scratch_rows(&job.c) + size * MCX_BATCH)
    with nogil:
        kernels().regress_stored(
            &job.c, &table[0, 0], date, &paths[0, 0, 0], paths.shape[0], workspace.rows, &carried[0, 0, 0],
            size, &products[0, 0],
        )
    return products.base


def solve(double[:, ::1] products, double[::1] coefficients):
    """Fills in the coefficients from the products, which it spoils; returns the residual sum of squares."""
    if not 0 < coefficients.shape[0] < products.shape[0] == products.shape[1]:
        raise ValueError("the products do not fit the coefficients")
    cdef double left
    with nogil:
        left = kernels().solve_products(
            &products[0, 0], products.shape[0], coefficients.shape[0], &coefficients[0]
        )
    return left


def duality_gaps(Job job not None, uint64_t key, uint64_t first, Py_ssize_t count,
                 int inner_blocks, double screen):
    """For each outer path: its gap by all the inner paths and by each half, and the dates that they took."""
    if job.spec.legs[0].payoffs[0].function != "exercise" or count < 1 or inner_blocks < 1:
        raise ValueError("the job holds no exercise rule, or there are no paths")
    cdef double[:, ::1] out = np.empty((count, 4))
    cdef Workspace workspace = Workspace(duality_rows(&job.c))
    with nogil:
        kernels().duality_gaps(&job.c, key, first, count, inner_blocks, screen, workspace.rows, &out[0, 0])
    return out.base
