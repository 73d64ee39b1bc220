#include "kernels.h"

extern const mcx_kernels mcx_baseline_kernels;

#ifdef MCX_X86
extern const mcx_kernels mcx_avx2_kernels, mcx_avx512_kernels;

static bool has_all(uint64_t bits, uint64_t wanted) {
    return (bits & wanted) == wanted;
}

int mcx_best_simd(void) {
    const uint32_t fma_xsave_avx = 1u << 12 | 1u << 27 | 1u << 28;
    const uint32_t avx2_bmi = 1u << 3 | 1u << 5 | 1u << 8;
    const uint32_t avx512_f_dq_cd_bw_vl = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31;
    if (cpu_features(0, 0) < 7 || !has_all(cpu_features(1, 2), fma_xsave_avx))
        return MCX_BASELINE;
    /* The operating system must also save the wide registers when it switches threads. */
    uint64_t saved = saved_registers(), extended = cpu_features(7, 1);
    if (!has_all(saved, 0x06) || !has_all(extended, avx2_bmi))
        return MCX_BASELINE;
    return has_all(saved, 0xe6) && has_all(extended, avx512_f_dq_cd_bw_vl) ? MCX_AVX512 : MCX_AVX2;
}

const mcx_kernels *mcx_kernels_for(int simd) {
    return simd == MCX_AVX512 ? &mcx_avx512_kernels
           : simd == MCX_AVX2 ? &mcx_avx2_kernels
                              : &mcx_baseline_kernels;
}
#else
int mcx_best_simd(void) {
    return MCX_BASELINE;
}

const mcx_kernels *mcx_kernels_for(int simd) {
    (void)simd;
    return &mcx_baseline_kernels;
}
#endif
