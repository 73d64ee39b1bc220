#ifndef MCX_SINCOS_H
#define MCX_SINCOS_H

#include "exp.h"

/* The sine and cosine of 2 pi `turns`, each within 2 ULP. Counting in turns makes the reduction exact. */
MCX_INLINE void mcx_sincos(double turns, double *sine, double *cosine) {
    /* turns = quarter / 4 + r, with |r| at most 1/8. */
    double rounded = mul_add(turns, 4, MCX_ROUNDER);
    uint64_t quarter = as_bits(rounded);
    double r = mul_add(rounded - MCX_ROUNDER, -0.25, turns), square = r * r;
    uint64_t s = as_bits(mul_add(r, 0x1.921fb54442d18p2, r * square * sin_rest_polynomial(square)));
    uint64_t c = as_bits(mul_add(square, cos_rest_polynomial(square), 1));
    /* Odd quarters swap the two; the second bit of the quarter, or of the next, flips the sign. */
    uint64_t swap = (s ^ c) & (0 - (quarter & 1));
    *sine = as_double(s ^ swap ^ ((quarter & 2) << 62));
    *cosine = as_double(c ^ swap ^ (((quarter + 1) & 2) << 62));
}

#endif
