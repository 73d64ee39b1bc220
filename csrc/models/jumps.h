/* Normal jumps in the logarithm of the price, at Poisson times.
 * A path's jumps are drawn at once, from coordinates of their own: the count, the total size, then each
 * jump's time and its share of the total. So they are the same on every grid, and few coordinates matter. */
#ifndef MCX_JUMPS_H
#define MCX_JUMPS_H

#include "../job.h"
#include "../maths/normal.h"

static void count_jumps(const mcx_jumps *jumps, const double *z, double *count) {
    fill_row(count, jumps->fewest);
    for (int n = 0; n < jumps->threshold_count; n++) {
        double threshold = jumps->thresholds[n];
        EACH_LANE (i)
            count[i] += z[i] > threshold ? 1 : 0;
    }
}

/* The first of the nodes whose bound is at least `share`, or else the last. */
MCX_INLINE int node_of(const double *bounds, int last, double share) {
    int node = 0;
    for (int span = last + 1; span > 1; span -= span / 2)
        node += bounds[node + span / 2 - 1] < share ? span / 2 : 0;
    return node;
}

/* Fills a row for each node with the jumps that are made there. */
static void draw_jumps(const mcx_jumps *jumps, int steps, mcx_row *coordinates, mcx_row *by_node) {
    mcx_row count, rest, share, size;
    double most = 0;
    memset(by_node, 0, ((size_t)steps + 1) * sizeof(mcx_row));
    count_jumps(jumps, coordinates[0], count);
    EACH_LANE (i)
        rest[i] = jumps->mean * count[i] + jumps->deviation * sqrt(count[i]) * coordinates[1][i];
    if (!jumps->bounds) {
        copy_row(by_node[steps], rest);
        return;
    }
    for (int i = 0; i < MCX_LANES; i++)
        most = at_least(most, count[i]);
    for (int n = 0; n < most; n++) {
        const double *timing = coordinates[2 + 2 * n], *detail = coordinates[3 + 2 * n];
        EACH_LANE (i) {
            double part = 1 / at_least(count[i] - n, 1);
            size[i] = part * rest[i] + jumps->deviation * sqrt(1 - part) * detail[i];
            rest[i] -= size[i];
            share[i] = at_least(normal_cdf(timing[i]), DBL_MIN);
        }
        for (int i = 0; i < MCX_LANES; i++)
            if (n < count[i])
                by_node[node_of(jumps->bounds, steps, share[i])][i] += size[i];
    }
}

#endif
