"""Fits and judges an exercise rule, without the GIL. The job's first payoff holds that one rule."""

import numpy as np

from libc.math cimport sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memset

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


cdef extern from "exercise/boundary.h" nogil:
    enum:
        MCX_BOUNDARY_PIECES

    ctypedef struct mcx_boundary_guide:
        pass

    void place_boundary_knots(const mcx_boundary_guide *guide, double boundary, double *numbers)


BATCH = MCX_BATCH
BOUNDARY_PIECES = MCX_BOUNDARY_PIECES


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


cdef class Fit:
    """Fills in a rule's table from the last date back. Threads may share a stage, each on its own blocks.

    `columns` are those of the residual, the boundary's first feature and the first coefficient. The other
    arrays have a row for each date but the last: the terms' ridges, a guide for the boundary's knots, and a
    sorted sample of the next date's payments. A boundary within the share `tail` of its ends gets no knots.
    """

    cdef Job job
    cdef double[:, ::1] table
    cdef double[:, :, ::1] paths, carried
    cdef const double[:, ::1] ridges, guides, payments
    cdef Py_ssize_t residual, boundary, coefficients, terms, size
    cdef double tail

    def __init__(self, Job job not None, table, paths, columns, ridges, guides, payments, double tail):
        check_stored(job, paths)
        self.job, self.table, self.paths, self.tail = job, table, paths, tail
        self.ridges, self.guides, self.payments = ridges, guides, payments
        self.residual, self.boundary, self.coefficients = columns
        self.terms = self.table.shape[1] - self.coefficients
        self.size = self.terms // 4 * 4 + 4
        self.carried = np.zeros((len(paths), carried_rows(&job.c), MCX_LANES))
        dates = len(table) - 1
        if not (
            table.size == len(job.spec.legs[0].payoffs[0].table)
            and 0 <= self.residual < self.boundary <= self.coefficients - 6 * MCX_BOUNDARY_PIECES
            and ridges.shape == (dates, self.terms)
            and guides.shape == (dates, sizeof(mcx_boundary_guide) // sizeof(double))
            and len(payments) == dates
            and len(paths) % MCX_BATCH == 0
            and tail > 0
        ):
            raise ValueError("the arrays do not fit the job")

    def settle_after(self, int date, Py_ssize_t first, Py_ssize_t count):
        """Takes some blocks' values back to the date after `date`; returns how many paths exercise there."""
        self.check(date, first, count)
        cdef Workspace workspace = self.new_workspace()
        cdef double exercised
        with nogil:
            exercised = self.c_settle_after(date, first, count, workspace.rows)
        return exercised

    def place_boundary(self, int date, double exercised):
        """`exercised` counts the paths that exercise on the next date. They are taken to be the deepest."""
        self.check(date, 0, MCX_BATCH)
        self.c_place_boundary(date, exercised)

    def regress(self, int date, Py_ssize_t first, Py_ssize_t count):
        """Some blocks' sums of products of the terms and, after them, the values: a padded lower triangle."""
        self.check(date, first, count)
        cdef Workspace workspace = self.new_workspace()
        cdef double[:, ::1] products = np.empty((self.size, self.size))
        with nogil:
            self.c_regress(date, first, count, workspace.rows, &products[0, 0])
        return products.base

    def solve(self, int date, double[:, ::1] products):
        """From all the blocks' products, which it spoils."""
        self.check(date, 0, MCX_BATCH)
        if not products.shape[0] == products.shape[1] == self.size:
            raise ValueError("the products do not fit the rule")
        with nogil:
            self.c_solve(date, &products[0, 0])

    def fit_dates(self, int latest, int earliest):
        """Every stage of those dates, for all the blocks on this thread."""
        cdef Py_ssize_t blocks = self.paths.shape[0]
        self.check(latest, 0, blocks)
        self.check(earliest, 0, blocks)
        cdef Workspace workspace = self.new_workspace()
        cdef double[:, ::1] products = np.empty((self.size, self.size))
        cdef int date
        with nogil:
            for date in range(latest, earliest - 1, -1):
                self.c_place_boundary(date, self.c_settle_after(date, 0, blocks, workspace.rows))
                self.c_regress(date, 0, blocks, workspace.rows, &products[0, 0])
                self.c_solve(date, &products[0, 0])

    cdef check(self, int date, Py_ssize_t first, Py_ssize_t count):
        if not (0 <= date < self.table.shape[0] - 1 and 0 <= first < first + count <= self.paths.shape[0]):
            raise ValueError("the date or the blocks are out of range")
        if count % MCX_BATCH:
            raise ValueError("the blocks are not whole batches")

    cdef Workspace new_workspace(self):
        return Workspace(rule_scratch_rows(&self.job.c) + self.size * MCX_BATCH)

    cdef double c_settle_after(self, int date, size_t first, size_t count, double *memory) noexcept nogil:
        return kernels().settle_stored(
            &self.job.c, &self.table[0, 0], date + 1, &self.paths[first, 0, 0], count, memory,
            &self.carried[first, 0, 0],
        )

    cdef void c_place_boundary(self, int date, double exercised) noexcept nogil:
        cdef double waiting = 1 - exercised / (self.paths.shape[0] * MCX_LANES)
        if self.tail < waiting < 1 - self.tail:
            place_boundary_knots(
                <const mcx_boundary_guide *>&self.guides[date, 0],
                self.payments[date, <Py_ssize_t>(waiting * self.payments.shape[1])],
                &self.table[date, self.boundary],
            )

    cdef void c_regress(
        self, int date, size_t first, size_t count, double *memory, double *products
    ) noexcept nogil:
        memset(products, 0, self.size * self.size * sizeof(double))
        kernels().regress_stored(
            &self.job.c, &self.table[0, 0], date, &self.paths[first, 0, 0], count, memory,
            &self.carried[first, 0, 0], self.size, products,
        )

    cdef void c_solve(self, int date, double *products) noexcept nogil:
        cdef Py_ssize_t n
        for n in range(self.terms):
            products[n * self.size + n] += self.ridges[date, n]
        cdef double squares = kernels().solve_products(
            products, self.size, self.terms, &self.table[date, self.coefficients]
        )
        self.table[date, self.residual] = sqrt(squares / (self.paths.shape[0] * MCX_LANES))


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
