/* Rows of standard normals from the generator, three ways. */
#ifndef MCX_NORMALS_H
#define MCX_NORMALS_H

#include "../kernels.h"
#include "../maths/normal.h"
#include "../maths/sincos.h"
#include "generator.h"

/* Short loops, one after another, keep more vectors in flight than one long dependent chain would. */
static void box_muller(mcx_generator *generator, double *first, double *second) {
    mcx_row radius, turns;
    EACH_LANE (i) {
        radius[i] = word_to_uniform(next_word(generator, i));
        turns[i] = word_to_uniform(next_word(generator, i));
    }
    EACH_LANE (i)
        radius[i] = -2 * mcx_log(radius[i]);
    EACH_LANE (i) {
        double sine, cosine, length = sqrt(radius[i]);
        mcx_sincos(turns[i], &sine, &cosine);
        first[i] = length * cosine;
        second[i] = length * sine;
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
