/* Sobol points under a nested (Owen) scramble. A linear scramble is cheaper, but its errors have tails so
 * heavy that a few dozen replicates understate them. Numbers are kept with their bits reversed, where carries
 * run from coarse digits to fine ones, so that adding and multiplying scramble them (Laine and Karras, 2011).
 */
#ifndef MCX_SOBOL_H
#define MCX_SOBOL_H

#include "../kernels.h"
#include "generator.h"
#include "sobol_table.h"

static uint32_t sobol_directions[MCX_SOBOL_DIMENSIONS][32];
static uint32_t sobol_first_block[MCX_SOBOL_DIMENSIONS][MCX_LANES];

MCX_INLINE uint32_t reverse_bits(uint32_t x) {
    x = ((x >> 1) & 0x55555555) | ((x & 0x55555555) << 1);
    x = ((x >> 2) & 0x33333333) | ((x & 0x33333333) << 2);
    x = ((x >> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
    x = ((x >> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
    return (x >> 16) | (x << 16);
}

MCX_INLINE uint32_t sobol_point(int dimension, uint32_t index) {
    uint32_t point = 0;
    for (int bit = 0; index; bit++, index >>= 1)
        point ^= sobol_directions[dimension][bit] & (0 - (index & 1));
    return point;
}

static void prepare_sobol(void) {
    for (int dimension = 0; dimension < MCX_SOBOL_DIMENSIONS; dimension++) {
        uint32_t polynomial = sobol_table[dimension][0], m[32];
        int degree = 0;
        while (polynomial >> (degree + 1))
            degree++;
        for (int k = 0; k < 32; k++) {
            m[k] = !degree ? 1 : k < degree ? sobol_table[dimension][k + 1] : m[k - degree];
            for (int j = 1; j <= degree && k >= degree; j++)
                m[k] ^= ((polynomial >> (degree - j)) & 1) * (m[k - j] << j);
            sobol_directions[dimension][k] = reverse_bits(m[k] << (31 - k));
        }
        for (uint32_t lane = 0; lane < MCX_LANES; lane++)
            sobol_first_block[dimension][lane] = sobol_point(dimension, lane);
    }
}

/* One coordinate of a block of points. The first addition alone makes each point uniform. */
static void sobol_uniforms(uint64_t key, int dimension, uint64_t block, double *row) {
    uint64_t first = child_key(key, (uint64_t)dimension), second = mix_bits(first), third = mix_bits(second);
    uint32_t offset = (uint32_t)first, odd = (uint32_t)(first >> 32) | 1, later_offset = (uint32_t)second;
    uint32_t even = (uint32_t)(second >> 32) << 1, filler = (uint32_t)third;
    uint32_t corner = sobol_point(dimension, (uint32_t)(block << MCX_LANE_BITS));
    EACH_LANE (i) {
        uint32_t x = (sobol_first_block[dimension][i] ^ corner) + offset;
        x ^= x * 0x9e3779b6u;
        x = x * odd + later_offset;
        x ^= x * even;
        x ^= x * 0x85ebca6au;
        row[i] = word_to_uniform((uint64_t)reverse_bits(x) << 32 | (x + filler));
    }
}

#endif
