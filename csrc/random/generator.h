/* One xoshiro256++ (Blackman and Vigna, 2021) in each lane, started from a hash of (key, block, lane).
 * A block's numbers thus depend on its address alone, and blocks can be run in any order, anywhere. */
#ifndef MCX_GENERATOR_H
#define MCX_GENERATOR_H

#include "../lanes.h"

typedef struct {
    uint64_t state[4][MCX_LANES];
} mcx_generator;

#define MCX_GOLDEN 0x9e3779b97f4a7c15

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014): a bijection in which every bit moves every
 * other. */
MCX_INLINE uint64_t mix_bits(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

/* The key of the numbered sub-stream of `key`. */
MCX_INLINE uint64_t child_key(uint64_t key, uint64_t number) {
    return mix_bits(key ^ mix_bits((number + 1) * MCX_GOLDEN));
}

static void seed_generator(mcx_generator *generator, uint64_t key, uint64_t block) {
    /* Each word has a key of its own, so two blocks share a lane's state only if four hashes collide. */
    for (int word = 0; word < 4; word++) {
        uint64_t base = child_key(child_key(key, (uint64_t)word), block);
        EACH_LANE (i)
            generator->state[word][i] = mix_bits(base + (uint64_t)i * MCX_GOLDEN);
    }
}

MCX_INLINE uint64_t rotate_left(uint64_t x, int bits) {
    return (x << bits) | (x >> (64 - bits));
}

MCX_INLINE uint64_t next_word(mcx_generator *generator, int lane) {
    uint64_t a = generator->state[0][lane], b = generator->state[1][lane];
    uint64_t c = generator->state[2][lane] ^ a, d = generator->state[3][lane];
    generator->state[0][lane] = a ^ d ^ b;
    generator->state[1][lane] = b ^ c;
    generator->state[2][lane] = c ^ (b << 17);
    generator->state[3][lane] = rotate_left(d ^ b, 45);
    return rotate_left(a + d, 23) + a;
}

/* The middle of one of 2^52 equal cells, so never 0 or 1. */
MCX_INLINE double word_to_uniform(uint64_t word) {
    return as_double((word >> 12) | as_bits(1.0)) - (1 - 0x1p-53);
}

static void next_uniforms(mcx_generator *generator, double *row) {
    EACH_LANE (i)
        row[i] = word_to_uniform(next_word(generator, i));
}

#endif
