/* From coordinates to the normals of each time step, by rotations in place. */
#ifndef MCX_BRIDGE_H
#define MCX_BRIDGE_H

#include "../job.h"

/* Principal components are a rotation of the bridge's leading coordinates. `mixed` is at most MCX_MOST_MIXED.
 */
enum { MCX_MOST_MIXED = 32 };

static void mix_leading(const mcx_sampler *sampler, mcx_row *rows) {
    mcx_row components[MCX_MOST_MIXED];
    int count = sampler->mixed;
    for (int n = 0; n < count; n++)
        copy_row(components[n], rows[sampler->mix_rows[n]]);
    for (int n = 0; n < count; n++)
        combine_rows(rows[sampler->mix_rows[n]], sampler->mix + n * count, components[0], MCX_LANES, count);
}

/* The Brownian bridge: each split turns the normal of a span, and one new coordinate, into those of its
 * halves. */
static void split_spans(const mcx_sampler *sampler, mcx_row *rows) {
    for (int n = 0; n < sampler->splits; n++) {
        double *left = rows[sampler->split_rows[2 * n]], *right = rows[sampler->split_rows[2 * n + 1]];
        double a = sampler->split_weights[2 * n], b = sampler->split_weights[2 * n + 1];
        EACH_LANE (i) {
            double whole = left[i], detail = right[i];
            left[i] = mul_add(a, whole, b * detail);
            right[i] = mul_add(b, whole, -a * detail);
        }
    }
}

static void construct_shocks(const mcx_sampler *sampler, mcx_row *shocks) {
    if (sampler->first_kept != 1)
        EACH_LANE (i)
            shocks[sampler->order[0]][i] *= sampler->first_kept;
    for (int factor = 0; factor < sampler->factors && sampler->splits; factor++) {
        mcx_row *rows = shocks + (size_t)factor * (size_t)sampler->steps;
        mix_leading(sampler, rows);
        split_spans(sampler, rows);
    }
}

/* The normals of a coarser grid that follows the same Brownian paths. */
static void merge_steps(const mcx_sampler *sampler, const mcx_leg *leg, mcx_row *fine, mcx_row *coarse) {
    for (int factor = 0; factor < sampler->factors; factor++, fine += sampler->steps)
        for (int step = 0, from = 0; step < leg->model.steps; from = leg->merge_ends[step++])
            combine_rows(*coarse++, leg->merge_weights + from, fine[from], MCX_LANES,
                         leg->merge_ends[step] - from);
}

#endif
