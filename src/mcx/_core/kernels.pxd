from libc.stdint cimport uint64_t


cdef extern from "kernels.h" nogil:
    enum:
        MCX_LANES

    ctypedef struct mcx_formula_instruction:
        pass

    ctypedef struct mcx_formula:
        const mcx_formula_instruction *code
        int instructions
        const double *constants

    ctypedef struct mcx_kernels:
        void (*prepare)() noexcept nogil
        void (*apply)(int, const double *, double *, size_t) noexcept nogil
        void (*fill_words)(uint64_t, uint64_t, int, uint64_t *) noexcept nogil
        void (*fill_uniforms)(uint64_t, uint64_t, int, int, double *) noexcept nogil
        void (*fill_normals)(uint64_t, uint64_t, int, int, double *) noexcept nogil
        void (*run_formula)(const mcx_formula *, const double *, double *, double *) noexcept nogil

    int mcx_best_simd()
    const mcx_kernels *mcx_kernels_for(int simd)
