"""Runs many small trades to their tolerances in one call, without the GIL."""

import numpy as np

from libc.math cimport NAN, fabs
from libc.stdint cimport uint64_t

from mcx._core.dispatch cimport kernels
from mcx._core.job cimport Job, Workspace
from mcx._core.kernels cimport MCX_LANES, MCX_MEANS, mcx_job, mcx_leg, mcx_payoff, moments_size
from mcx._core.replicates cimport Summary, summary_of

# Where each part of a trade starts in its row of numbers.
cdef enum:
    START = 0
    COEFFICIENTS = 1
    TERMS = 4
    TABLE = 10
    SHIFT = 11
    ABSOLUTE = 12
    RELATIVE = 13
    WIDTH = 14


cdef class RowPricer:
    """For trades that differ from `job`, which has one step and one payoff, only in a row of numbers: the
    model's start and its three coefficients, the payoff's six terms and its table of one, the sampler's
    shift, and the absolute and relative tolerances. The count doubles until it meets one, or `most_count`."""

    cdef Job job
    cdef int replicates
    cdef uint64_t most_count
    cdef double most_skew

    def __init__(self, Job job not None, int replicates, uint64_t most_count, double most_skew):
        model, payoff = job.spec.legs[0].model, job.spec.legs[0].payoffs[0]
        parts = (model.start, model.coefficients, payoff.terms, payoff.table, job.spec.sampler.shift)
        if job.c.values != 1 or replicates < 2 or [np.size(part) for part in parts] != [1, 3, 6, 1, 1]:
            raise ValueError("the job does not fit a row")
        self.job, self.replicates, self.most_count, self.most_skew = job, replicates, most_count, most_skew

    def price(self, keys, rows):
        """Each trade's price, error and paths. The paths are NaN if it was not finished."""
        cdef Workspace workspace = self.job.workspace()
        # The replicates' moments so far, and one more for those being added.
        cdef Workspace moments = Workspace((self.replicates + 1) * moments_size(&self.job.c) // MCX_LANES + 1)
        cdef Py_ssize_t count = len(rows), n, column
        cdef Workspace memory = Workspace(count * (WIDTH + 1) // MCX_LANES + 1)
        cdef double *table = memory.rows
        cdef uint64_t *streams = <uint64_t *>(table + count * WIDTH)
        for n in range(count):
            if len(rows[n]) != WIDTH:
                raise ValueError("a row does not fit the job")
            streams[n] = keys[n]
            for column, number in enumerate(rows[n]):
                table[n * WIDTH + column] = number
        with nogil:
            for n in range(count):
                self.converge(streams[n], table + n * WIDTH, workspace.rows, moments.rows)
        return [(table[n * WIDTH], table[n * WIDTH + 1], table[n * WIDTH + 2]) for n in range(count)]

    cdef void converge(self, uint64_t key, double *row, double *memory, double *moments) noexcept nogil:
        """Leaves the results at the start of the row."""
        cdef mcx_job job = self.job.c
        cdef mcx_leg leg = job.legs[0]
        cdef mcx_payoff payoff = leg.payoffs[0]
        job.legs, leg.payoffs, job.sampler.shift = &leg, &payoff, row + SHIFT
        leg.model.start, leg.model.coefficients = row + START, row + COEFFICIENTS
        payoff.terms, payoff.table = row + TERMS, row + TABLE
        cdef Py_ssize_t size = moments_size(&job), n
        cdef double *added = moments + self.replicates * size
        cdef uint64_t count = 0
        cdef bint done = False
        cdef Summary found = Summary(NAN, NAN, NAN)
        while not done and count < self.most_count:
            for n in range(self.replicates):
                if count:
                    kernels().accumulate(&job, key, n, count // MCX_LANES, count, memory, added)
                    kernels().merge_moments(&job, moments + n * size, added)
                else:
                    kernels().accumulate(&job, key, n, 0, MCX_LANES, memory, moments + n * size)
            count = 2 * count if count else MCX_LANES
            found = summary_of(moments + MCX_MEANS, size, self.replicates, 0)
            done = found.error <= max(row[ABSOLUTE], row[RELATIVE] * fabs(found.value))
            done = done and fabs(found.skewness) <= self.most_skew
        row[0], row[1], row[2] = found.value, found.error, self.replicates * count if done else NAN
