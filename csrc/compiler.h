/* Everything that depends on the compiler or the processor. */
#ifndef MCX_COMPILER_H
#define MCX_COMPILER_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define MCX_X86 1
#endif

#if defined(_MSC_VER) && !defined(__clang__)
/* Before Visual Studio 2022, contraction was on even under /fp:precise. */
#pragma fp_contract(off)
#define MCX_INLINE static __forceinline
#define MCX_INDEPENDENT __pragma(loop(ivdep))
#elif defined(__clang__)
/* Clang takes MCX_INDEPENDENT for an order to vectorise, and warns of a loop with loops inside it. */
#pragma clang diagnostic ignored "-Wpass-failed"
#define MCX_INLINE static inline __attribute__((always_inline))
#define MCX_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define MCX_INLINE static inline __attribute__((always_inline))
#define MCX_INDEPENDENT _Pragma("GCC ivdep")
#endif

/* a * b + c, fused only where the processor can: a software fma is some fifty times slower. */
MCX_INLINE double mul_add(double a, double b, double c) {
#if defined(__FMA__) || defined(__aarch64__) || defined(_M_ARM64) || (defined(_MSC_VER) && defined(__AVX2__))
    return fma(a, b, c);
#else
    return a * b + c;
#endif
}

MCX_INLINE uint64_t as_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

MCX_INLINE double as_double(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

#if defined(MCX_X86) && defined(_MSC_VER)
#include <intrin.h>

/* Register `index` (eax, ebx, ecx, edx) of a CPUID leaf. */
MCX_INLINE uint32_t cpu_features(int leaf, int index) {
    int registers[4];
    __cpuidex(registers, leaf, 0);
    return (uint32_t)registers[index];
}

MCX_INLINE uint64_t saved_registers(void) {
    return _xgetbv(0);
}
#elif defined(MCX_X86)
#include <cpuid.h>

MCX_INLINE uint32_t cpu_features(int leaf, int index) {
    uint32_t registers[4];
    __cpuid_count(leaf, 0, registers[0], registers[1], registers[2], registers[3]);
    return registers[index];
}

MCX_INLINE uint64_t saved_registers(void) {
    uint32_t low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (uint64_t)high << 32 | low;
}
#endif

#endif
