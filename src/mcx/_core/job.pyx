"""Checks a JobSpec and lays it out for the kernels."""

import numpy as np

from cpython.bytearray cimport PyByteArray_AS_STRING
from libc.stdint cimport int32_t, uintptr_t
from libc.stdlib cimport free, malloc

from mcx._core.dispatch cimport kernels
from mcx._core.kernels cimport MCX_LANES, mcx_jumps, mcx_leg, mcx_model, mcx_payoff, mcx_sampler, moments_size

from mcx._core.draws import NORMALS, POINTS

QUASI_DIMENSIONS = {"pseudo": 0, "sobol": 256, "halton": 32}
MOST_MIXED = 32


cdef class Workspace:
    """Rows of lanes for one call, each aligned to a cache line."""

    def __cinit__(self, size_t rows):
        self.allocation = malloc(rows * MCX_LANES * sizeof(double) + 64)
        if not self.allocation:
            raise MemoryError()
        self.rows = <double *>((<uintptr_t>self.allocation + 63) & ~<uintptr_t>63)

    def __dealloc__(self):
        free(self.allocation)


cdef require(bint condition, str what):
    if not condition:
        raise ValueError(f"malformed job: {what}")


cdef class Job:
    """An immutable job, safe to run on several threads at once. It pickles as its spec."""

    def __init__(self, spec):
        self.spec = spec
        self.buffers = []
        self.pack_sampler(spec.sampler, &self.c.sampler)
        self.c.leg_count = len(spec.legs)
        self.c.legs = <mcx_leg *>self.zeroed(self.c.leg_count * sizeof(mcx_leg))
        for n in range(self.c.leg_count):
            self.pack_leg(spec.legs[n], &self.c.legs[n])
            self.c.values += self.c.legs[n].payoff_count
        outputs = self.c.outputs = len(spec.combination)
        self.c.joint = spec.joint
        require(self.c.leg_count > 0 and 0 <= self.c.joint <= self.c.outputs, "legs or outputs")
        self.c.combination = self.floats(spec.combination, outputs * self.c.values)
        self.c.centres = self.floats(spec.centres if len(spec.centres) else [0.0] * outputs, outputs)
        probe = spec.probe if len(spec.probe) else [float(n == 0) for n in range(outputs)]
        self.c.probe = self.floats(probe, outputs)

    def __reduce__(self):
        return Job, (self.spec,)

    @property
    def moments_size(self):
        return moments_size(&self.c)

    cdef Workspace workspace(self):
        return Workspace(kernels().workspace_rows(&self.c))

    cdef void *zeroed(self, size_t size) except NULL:
        memory = bytearray(size + 1)
        self.buffers.append(memory)
        return PyByteArray_AS_STRING(memory)

    cdef const double *floats(self, values, Py_ssize_t size=-1) except? NULL:
        cdef bytes data = np.asarray(values, dtype=np.float64).tobytes() if len(values) else b""
        require(size < 0 or len(data) == size * 8, "the length of an array")
        self.buffers.append(data)
        return <const double *><const char *>data if data else NULL

    cdef const int32_t *indices(self, values, Py_ssize_t end=-1) except? NULL:
        cdef bytes data = np.asarray(values, dtype=np.int32).tobytes() if len(values) else b""
        cdef const int32_t *numbers = <const int32_t *><const char *>data
        cdef Py_ssize_t n
        for n in range(len(data) // 4 if end >= 0 else 0):
            if not 0 <= numbers[n] < end:
                require(False, "an index")
        self.buffers.append(data)
        return numbers if data else NULL

    cdef pack_sampler(self, spec, mcx_sampler *sampler):
        built = spec.construction
        sampler.points, sampler.normal = POINTS.index(spec.points), NORMALS.index(spec.normal)
        sampler.steps, sampler.factors, sampler.coordinates = built.steps, built.factors, len(built.order)
        sampler.quasi, sampler.antithetic, sampler.strata = spec.quasi, spec.antithetic, spec.strata
        sampler.lattice = spec.lattice
        sampler.truncation_start, sampler.truncation_width, sampler.truncation_sign = spec.truncation
        sampler.shifted, sampler.jitter, sampler.first_kept = len(spec.shift), spec.jitter, spec.first_kept
        sampler.mixed, sampler.splits = len(built.mix_rows), len(built.split_rows) // 2
        require(0 < built.steps * built.factors <= sampler.coordinates, "the order of the coordinates")
        require(0 <= sampler.quasi <= min(sampler.coordinates, QUASI_DIMENSIONS[spec.points]), "quasi")
        require(sampler.shifted <= sampler.coordinates and sampler.mixed <= MOST_MIXED, "shift or mix")
        sampler.order = self.indices(built.order, sampler.coordinates)
        sampler.shift = self.floats(spec.shift)
        sampler.widening = self.floats(spec.widening, sampler.shifted)
        sampler.guard = self.floats(spec.guard, sampler.shifted if len(spec.guard) else 0)
        sampler.mix_rows = self.indices(built.mix_rows, sampler.steps)
        sampler.mix = self.floats(built.mix, sampler.mixed * sampler.mixed)
        sampler.split_rows = self.indices(built.split_rows, sampler.steps)
        sampler.split_weights = self.floats(built.split_weights, 2 * sampler.splits)

    cdef pack_model(self, spec, mcx_model *model):
        model.kind = kernels().find_model(spec.step.encode())
        model.steps, model.coefficients_per_step = spec.coefficients.shape
        model.factors, model.assets, model.width = spec.factors, spec.assets, len(spec.start)
        model.held_row, model.scratch_rows = spec.held_row, spec.scratch_rows
        model.logarithmic, model.watched, model.skewed = spec.logarithmic, spec.watched, spec.skewed
        require(model.kind >= 0, "the model's step")
        require(0 < model.assets <= model.width and model.held_row < model.width, "the model's state")
        require(model.factors <= self.c.sampler.factors, "the model's factors")
        model.start = self.floats(spec.start)
        model.parameters = self.floats(spec.parameters)
        model.coefficients = self.floats(spec.coefficients)
        model.dividends = self.floats(spec.dividends, model.steps if len(spec.dividends) else 0)
        model.integers = self.indices(spec.integers)
        if spec.jumps is not None:
            self.pack_jumps(spec.jumps, model.steps, &model.jumps)

    cdef pack_jumps(self, spec, int steps, mcx_jumps *jumps):
        cdef const mcx_sampler *sampler = &self.c.sampler
        spare = sampler.coordinates - sampler.steps * sampler.factors
        require(spec.coordinates <= spare, "the jumps' coordinates")
        jumps.mean, jumps.deviation = spec.mean, spec.deviation
        jumps.fewest, jumps.threshold_count = spec.fewest, len(spec.thresholds)
        jumps.thresholds = self.floats(spec.thresholds)
        jumps.bounds = self.floats(spec.bounds, steps if len(spec.bounds) else 0)

    cdef pack_payoff(self, spec, const mcx_model *model, mcx_payoff *payoff):
        payoff.kind = kernels().find_payoff(spec.function.encode())
        require(payoff.kind >= 0, "the payoff's function")
        payoff.cell_count, payoff.scratch_rows = len(spec.cells), spec.scratch_rows
        payoff.cells = self.indices(spec.cells, (model.steps + 1) * model.width)
        payoff.terms = self.floats(spec.terms)
        payoff.table = self.floats(spec.table)
        payoff.integers = self.indices(spec.integers)

    cdef pack_leg(self, spec, mcx_leg *leg):
        cdef int fine_steps = self.c.sampler.steps
        self.pack_model(spec.model, &leg.model)
        require(leg.model.steps == (len(spec.merge_ends) or fine_steps), "the leg's steps")
        leg.merge_ends = self.indices(spec.merge_ends, fine_steps + 1)
        leg.merge_weights = self.floats(spec.merge_weights, fine_steps if leg.merge_ends else 0)
        leg.payoff_count = len(spec.payoffs)
        leg.payoffs = <mcx_payoff *>self.zeroed(leg.payoff_count * sizeof(mcx_payoff))
        for n in range(leg.payoff_count):
            self.pack_payoff(spec.payoffs[n], &leg.model, &leg.payoffs[n])
