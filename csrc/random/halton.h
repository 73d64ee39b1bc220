/* Halton points whose digits each go through a random affine map. The offset is hashed from the digits
 * before, which nests the scramble. */
#ifndef MCX_HALTON_H
#define MCX_HALTON_H

#include "../kernels.h"
#include "../maths/exp.h"
#include "generator.h"

static const uint8_t halton_bases[MCX_HALTON_DIMENSIONS] = {2,  3,  5,  7,   11,  13,  17,  19,  23,  29, 31,
                                                            37, 41, 43, 47,  53,  59,  61,  67,  71,  73, 79,
                                                            83, 89, 97, 101, 103, 107, 109, 113, 127, 131};

/* floor(x / base) for whole x, with no division. */
MCX_INLINE double whole_quotient(double x, double inverse_base) {
    return (mul_add(x + 0.5, inverse_base, -0.5) + MCX_ROUNDER) - MCX_ROUNDER;
}

static void halton_uniforms(uint64_t key, int dimension, uint64_t block, double *row) {
    double base = halton_bases[dimension], inverse = 1 / base, place = 1;
    mcx_row rest;
    EACH_LANE (i) {
        rest[i] = (double)(block << MCX_LANE_BITS) + i;
        row[i] = 0;
    }
    key = child_key(key, (uint64_t)dimension);
    /* `row` gathers the scrambled digits as a whole number, until they tell 2^32 points apart. */
    for (; place < 0x1p32; place *= base) {
        key = mix_bits(key + MCX_GOLDEN);
        double factor = (double)(1 + (key >> 32) % (halton_bases[dimension] - 1u));
        EACH_LANE (i) {
            double quotient = whole_quotient(rest[i], inverse), digit = rest[i] - quotient * base;
            double noise = as_double((mix_bits(as_bits(row[i]) ^ key) >> 24) | as_bits(0x1p52)) - 0x1p52;
            double moved = digit * factor + noise;
            row[i] = row[i] * base + (moved - whole_quotient(moved, inverse) * base);
            rest[i] = quotient;
        }
    }
    EACH_LANE (i)
        row[i] = at_most((row[i] + word_to_uniform(mix_bits(as_bits(row[i]) + key))) / place, 1 - 0x1p-53);
}

#endif
