#ifndef MCX_EXP_H
#define MCX_EXP_H

#include "../lanes.h"
#include "polynomials.h"

#define MCX_LN2 0x1.62e42fefa39efp-1
#define MCX_LN2_HIGH 0x1.62e42fee00000p-1
#define MCX_LN2_LOW 0x1.a39ef35793c76p-33
/* Adding this rounds to a whole number, and leaves it in the low bits. */
#define MCX_ROUNDER 0x1.8p52

/* exp(x) within 1.5 ULP. It is 0 below -708.7 and infinite above 709.4; NaN gives NaN. */
MCX_INLINE double mcx_exp(double x) {
    /* x = k ln 2 + r, with the exponent's bias already added to k in the low bits. */
    double rounded = mul_add(x, 0x1.71547652b82fep0, MCX_ROUNDER + 1023);
    double k = rounded - (MCX_ROUNDER + 1023);
    double r = mul_add(k, -MCX_LN2_LOW, mul_add(k, -MCX_LN2_HIGH, x));
    double scale = as_double(as_bits(rounded) << 52);
    double y = mul_add(scale, mul_add(r * r, exp_rest_polynomial(r), r), scale);
    /* Mending the ends afterwards keeps these tests off the chain of dependent operations. */
    y = x < -708.7 ? 0 : y;
    return x > 709.4 ? INFINITY : y;
}

/* Adds `weight` exp(x) to `sum`, in two thirds of the time of mcx_exp. Its error, 3 ULP and one of x, is no
 * more than a logarithm that was summed step by step has already. Where x is out of range the sum is
 * meaningless, and `strays` gains a bit that any_strayed sees. */
MCX_INLINE void add_exponentials(double *sum, double weight, const double *x, uint64_t *strays) {
    _Alignas(64) mcx_row r, scale;
    EACH_LANE (i) {
        double rounded = mul_add(x[i], 0x1.71547652b82fep0, MCX_ROUNDER + 1023);
        strays[i] |= as_bits(rounded) ^ as_bits(MCX_ROUNDER);
        r[i] = mul_add(rounded - (MCX_ROUNDER + 1023), -MCX_LN2, x[i]);
        scale[i] = weight * as_double(as_bits(rounded) << 52);
    }
    EACH_LANE (i)
        sum[i] = mul_add(scale[i], exp_polynomial(r[i]), sum[i]);
}

/* Whether any exponent needed more than its eleven bits. */
MCX_INLINE bool any_strayed(const uint64_t *strays) {
    uint64_t any = 0;
    for (int i = 0; i < MCX_LANES; i++)
        any |= strays[i];
    return any >> 11 != 0;
}

#endif
