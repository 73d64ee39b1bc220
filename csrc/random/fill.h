/* The generator and the point sets written out to arrays, for the toolkit and the tests. */
#ifndef MCX_FILL_H
#define MCX_FILL_H

#include "halton.h"
#include "normals.h"
#include "sobol.h"

static void fill_words(uint64_t key, uint64_t block, int rows, uint64_t *words) {
    mcx_generator generator;
    seed_generator(&generator, key, block);
    for (int row = 0; row < rows; row++, words += MCX_LANES)
        EACH_LANE (i)
            words[i] = next_word(&generator, i);
}

static void fill_normals(uint64_t key, uint64_t block, int method, int rows, double *normals) {
    mcx_generator generator;
    seed_generator(&generator, key, block);
    next_normals(&generator, method, (mcx_row *)normals, NULL, rows);
}

static int quasi_dimensions(int points) {
    return points == MCX_SOBOL ? MCX_SOBOL_DIMENSIONS : points == MCX_HALTON ? MCX_HALTON_DIMENSIONS : 0;
}

static void quasi_uniforms(int points, uint64_t key, int dimension, uint64_t block, double *row) {
    /* The complement keeps the scrambles' keys apart from the generator's. */
    (points == MCX_SOBOL ? sobol_uniforms : halton_uniforms)(~key, dimension, block, row);
}

static void fill_uniforms(uint64_t key, uint64_t block, int points, int rows, double *uniforms) {
    mcx_generator generator;
    seed_generator(&generator, key, block);
    for (int row = 0; row < rows; row++, uniforms += MCX_LANES)
        if (row < quasi_dimensions(points))
            quasi_uniforms(points, key, row, block, uniforms);
        else
            next_uniforms(&generator, uniforms);
}

#endif
