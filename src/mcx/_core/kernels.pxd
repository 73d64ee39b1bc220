from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "job.h" nogil:
    enum:
        MCX_COUNT, MCX_PROBE_SQUARES, MCX_PROBE_CUBES, MCX_MEANS

    ctypedef struct mcx_sampler:
        int points, normal, steps, factors, coordinates, quasi, shifted, mixed, splits
        bint lattice, antithetic
        int64_t strata
        double truncation_start, truncation_width, truncation_sign, jitter, first_kept
        const int32_t *order
        const double *shift
        const double *widening
        const double *guard
        const int32_t *mix_rows
        const double *mix
        const int32_t *split_rows
        const double *split_weights

    ctypedef struct mcx_jumps:
        double mean, deviation
        int fewest, threshold_count
        const double *thresholds
        const double *bounds

    ctypedef struct mcx_model:
        int kind, steps, factors, assets, width, held_row, scratch_rows, coefficients_per_step
        bint logarithmic, watched, skewed
        mcx_jumps jumps
        const double *start
        const double *parameters
        const double *coefficients
        const double *dividends
        const int32_t *integers

    ctypedef struct mcx_payoff:
        int kind, cell_count, scratch_rows
        const double *terms
        const double *table
        const int32_t *cells
        const int32_t *integers

    ctypedef struct mcx_leg:
        mcx_model model
        const int32_t *merge_ends
        const double *merge_weights
        int payoff_count
        mcx_payoff *payoffs

    ctypedef struct mcx_job:
        mcx_sampler sampler
        int leg_count, values, outputs, joint
        mcx_leg *legs
        const double *combination
        const double *centres
        const double *probe

    ctypedef struct mcx_trace:
        const double *given_shocks
        int coordinate_count
        double *coordinates
        double *weights
        double *shocks
        double *state
        double *outputs

    size_t moments_size(const mcx_job *job)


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
        int (*find_model)(const char *) noexcept nogil
        int (*find_payoff)(const char *) noexcept nogil
        size_t (*workspace_rows)(const mcx_job *) noexcept nogil
        void (*accumulate)(
            const mcx_job *, uint64_t, uint64_t, uint64_t, uint64_t, double *, double *
        ) noexcept nogil
        void (*trace_block)(
            const mcx_job *, uint64_t, uint64_t, uint64_t, bint, double *, const mcx_trace *
        ) noexcept nogil
        void (*merge_moments)(const mcx_job *, double *, double *) noexcept nogil
        void (*run_formula)(const mcx_formula *, const double *, double *, double *) noexcept nogil
        void (*draw_stored)(const mcx_job *, uint64_t, uint64_t, double *, double *) noexcept nogil
        void (*survey_stored)(const mcx_job *, double *, double *, double *) noexcept nogil
        double (*settle_stored)(
            const mcx_job *, const double *, int, double *, size_t, double *, double *
        ) noexcept nogil
        void (*regress_stored)(
            const mcx_job *, const double *, int, double *, size_t, double *, double *, size_t, double *
        ) noexcept nogil
        double (*solve_products)(double *, int, int, double *) noexcept nogil
        void (*duality_gaps)(
            const mcx_job *, uint64_t, uint64_t, size_t, int, double, double *, double *
        ) noexcept nogil

    int mcx_best_simd()
    const mcx_kernels *mcx_kernels_for(int simd)
