#ifndef MCX_LOG_H
#define MCX_LOG_H

#include <float.h>

#include "exp.h"

/* x = 2^k (1 + f), with 1 + f from sqrt(1/2) to sqrt(2). Returns f. */
MCX_INLINE double split_exponent(double x, double *k) {
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
    uint64_t moved = as_bits(x) + (one - root_half);
    *k = as_double((moved >> 52) | as_bits(0x1p52)) - (0x1p52 + 1023);
    return as_double((moved & 0x000fffffffffffff) + root_half) - 1;
}

/* log(x) within 1.5 ULP, for finite x of at least DBL_MIN. Anything else gives a meaningless number. */
MCX_INLINE double mcx_log(double x) {
    double k, f = split_exponent(x, &k);
    /* log(1 + f) = 2 atanh(s) = f - s (f - s^2 P(s^2)), for s = f / (2 + f). */
    double s = f / (2 + f), square = s * s;
    double loss = mul_add(-square, log_rest_polynomial(square), f);
    return mul_add(k, MCX_LN2_HIGH, f - mul_add(s, loss, k * -MCX_LN2_LOW));
}

/* The logarithm of a price that may have reached 0, which comes out as about -708. NaN and infinity stay. */
MCX_INLINE double log_or_floor(double x) {
    double logarithm = mcx_log(at_least(x, DBL_MIN));
    return x <= DBL_MAX ? logarithm : x;
}

#endif
