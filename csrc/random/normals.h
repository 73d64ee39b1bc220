/* Rows of standard normals from the generator, three ways. */
#ifndef MCX_NORMALS_H
#define MCX_NORMALS_H

#include "../kernels.h"
#include "../maths/normal.h"
#include "../maths/sincos.h"
#include "generator.h"

/* One word makes a pair: 40 bits set the radius, which can reach 7.5, one its sign, and 23 the angle within a
 * half turn. The logarithm is cut in two at its division, because short loops keep more vectors in flight
 * than one long dependent chain would. */
static void box_muller(mcx_generator *generator, double *first, double *second) {
    _Alignas(64) mcx_row exponent, ratio;
    _Alignas(64) uint64_t angle[MCX_LANES];
    EACH_LANE (i) {
        uint64_t word = next_word(generator, i);
        double f = split_exponent(as_double(word >> 24 << 12 | as_bits(1.0)) - (1 - 0x1p-41), &exponent[i]);
        ratio[i] = f / (2 + f);
        angle[i] = word << 40;
    }
    EACH_LANE (i) {
        double s = ratio[i];
        exponent[i] = mul_add(exponent[i], -2 * MCX_LN2, s * radius_polynomial(s * s));
    }
    EACH_LANE (i) {
        double radius = as_double(as_bits(sqrt(exponent[i])) ^ (angle[i] & as_bits(-0.0)));
        double x = as_double(angle[i] >> 11 | as_bits(1.0)) - 1.5;
        first[i] = radius * cos_pi(x);
        second[i] = radius * sin_pi(x);
    }
}

static void twelve_uniforms(mcx_generator *generator, double *row) {
    fill_row(row, -6);
    for (int draw = 0; draw < 12; draw++)
        EACH_LANE (i)
            row[i] += word_to_uniform(next_word(generator, i));
}

/* Fills rows[order[0]] ... rows[order[count - 1]], or the first `count` rows if `order` is NULL. */
static void next_normals(mcx_generator *generator, int method, mcx_row *rows, const int32_t *order,
                         int count) {
    mcx_row spare;
    for (int n = 0; n < count; n++) {
        double *row = rows[order ? order[n] : n];
        if (method == MCX_BOX_MULLER) {
            n++;
            box_muller(generator, row, n < count ? rows[order ? order[n] : n] : spare);
        } else if (method == MCX_INVERSE) {
            next_uniforms(generator, spare);
            normal_quantiles(spare, row);
        } else {
            twelve_uniforms(generator, row);
        }
    }
}

#endif
