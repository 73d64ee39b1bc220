from mcx._core.kernels cimport mcx_kernels


cdef const mcx_kernels *kernels() noexcept nogil
