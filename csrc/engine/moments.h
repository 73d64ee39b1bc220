/* Sums over one run of blocks, and the merging of runs. Sums are taken about the run's first value and then
 * centred, because raw sums of squares cancel when the mean dwarfs the spread. */
#ifndef MCX_MOMENTS_H
#define MCX_MOMENTS_H

#include "../job.h"

/* `sums` has a row for each entry of the moments. `outputs` is overwritten. Only `count` lanes take part. */
static void add_block(const mcx_job *job, mcx_row *outputs, const double *origins, int count, mcx_row *sums) {
    mcx_row *means = sums + MCX_MEANS, *squares = means + job->outputs, *cross = squares + job->outputs,
            probe;
    for (int n = 0; n < job->outputs; n++) {
        double *x = outputs[n], origin = origins[n];
        for (int i = count; i < MCX_LANES; i++)
            x[i] = origin;
        EACH_LANE (i) {
            x[i] -= origin;
            means[n][i] += x[i];
        }
        /* Within strata, the spread is that between the two paths of a pair. */
        for (int i = 0; i < MCX_LANES && job->sampler.strata; i += 2) {
            x[i] = (x[i] - x[i + 1]) * 0x1.6a09e667f3bcdp-1;
            x[i + 1] = -x[i];
        }
        EACH_LANE (i)
            squares[n][i] = mul_add(x[i], x[i], squares[n][i]);
    }
    for (int m = 1; m < job->joint; m++)
        for (int n = 0; n < m; n++)
            EACH_LANE (i)
                cross[m * job->joint + n][i] += outputs[m][i] * outputs[n][i];
    combine_rows(probe, job->probe, outputs[0], MCX_LANES, job->outputs);
    EACH_LANE (i) {
        double square = probe[i] * probe[i];
        sums[MCX_PROBE_MEAN][i] += probe[i];
        sums[MCX_PROBE_SQUARES][i] += square;
        sums[MCX_PROBE_CUBES][i] += square * probe[i];
        sums[MCX_PROBE_FOURTHS][i] += square * square;
    }
}

/* Restates the probe's sums of powers about a point `gap` below their present centre, where they total `sum`.
 */
static void recentre_probe(double *moments, double sum, double gap) {
    double n = moments[MCX_COUNT], squares = moments[MCX_PROBE_SQUARES], cubes = moments[MCX_PROBE_CUBES];
    moments[MCX_PROBE_SQUARES] += gap * (2 * sum + gap * n);
    moments[MCX_PROBE_CUBES] += gap * (3 * squares + gap * (3 * sum + gap * n));
    moments[MCX_PROBE_FOURTHS] += gap * (4 * cubes + gap * (6 * squares + gap * (4 * sum + gap * n)));
}

static void finish_moments(const mcx_job *job, mcx_row *sums, const double *origins, double count,
                           double *moments) {
    double *means = moments + MCX_MEANS, *squares = means + job->outputs, *cross = squares + job->outputs;
    double centring = job->sampler.strata ? 0 : 1 / count;
    for (size_t n = 0; n < moments_size(job); n++)
        moments[n] = row_sum(sums[n]);
    moments[MCX_COUNT] = count;
    recentre_probe(moments, moments[MCX_PROBE_MEAN], -moments[MCX_PROBE_MEAN] * centring);
    for (int m = 0; m < job->outputs; m++)
        squares[m] = at_least(squares[m] - means[m] * means[m] * centring, 0);
    for (int m = 0; m < job->joint; m++) {
        cross[m * job->joint + m] = squares[m];
        for (int n = 0; n < m; n++)
            cross[n * job->joint + m] = cross[m * job->joint + n] -= means[m] * means[n] * centring;
    }
    moments[MCX_PROBE_MEAN] = 0;
    for (int m = 0; m < job->outputs; m++) {
        means[m] = origins[m] + means[m] / count;
        moments[MCX_PROBE_MEAN] += job->probe[m] * means[m];
    }
}

/* Merges `other`, which it spoils, into `moments` (Chan, Golub and LeVeque, 1979). */
static void merge_moments(const mcx_job *job, double *moments, double *other) {
    double *means = moments + MCX_MEANS, *squares = means + job->outputs, *cross = squares + job->outputs;
    double *gaps = other + MCX_MEANS, share = other[MCX_COUNT] / (moments[MCX_COUNT] + other[MCX_COUNT]);
    double between = job->sampler.strata ? 0 : moments[MCX_COUNT] * share;
    double probe_gap = other[MCX_PROBE_MEAN] - moments[MCX_PROBE_MEAN];
    if (!job->sampler.strata) {
        recentre_probe(moments, 0, -probe_gap * share);
        recentre_probe(other, 0, probe_gap * (1 - share));
    }
    other[MCX_PROBE_MEAN] = probe_gap * share;
    for (int m = 0; m < job->outputs; m++) {
        gaps[m] -= means[m];
        squares[m] += between * gaps[m] * gaps[m];
    }
    for (int m = 0; m < job->joint; m++)
        for (int n = 0; n < job->joint; n++)
            cross[m * job->joint + n] += between * gaps[m] * gaps[n];
    for (int m = 0; m < job->outputs; m++)
        gaps[m] *= share;
    for (size_t n = 0; n < moments_size(job); n++)
        moments[n] += other[n];
}

#endif
