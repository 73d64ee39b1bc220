from libc.stdint cimport int32_t

from mcx._core.kernels cimport mcx_job, mcx_jumps, mcx_leg, mcx_model, mcx_payoff, mcx_sampler


cdef class Workspace:
    cdef void *allocation
    cdef double *rows


cdef class Job:
    cdef mcx_job c
    cdef readonly object spec
    cdef list buffers

    cdef const double *floats(self, values, Py_ssize_t size=*) except? NULL
    cdef const int32_t *indices(self, values, Py_ssize_t end=*) except? NULL
    cdef void *zeroed(self, size_t size) except NULL
    cdef pack_sampler(self, spec, mcx_sampler *sampler)
    cdef pack_model(self, spec, mcx_model *model)
    cdef pack_jumps(self, spec, int steps, mcx_jumps *jumps)
    cdef pack_payoff(self, spec, const mcx_model *model, mcx_payoff *payoff)
    cdef pack_leg(self, spec, mcx_leg *leg)
    cdef Workspace workspace(self)
