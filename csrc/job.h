/* A job is plain data: how to draw, which paths to build from the draws, what to pay on them, what to total.
 * src/mcx/_core/specs.py mirrors these structures and explains each field. */
#ifndef MCX_JOB_H
#define MCX_JOB_H

#include "lanes.h"

typedef struct {
    int points, normal, steps, factors, coordinates, quasi;
    const int32_t *order;
    bool lattice, antithetic;
    int64_t strata;
    double truncation_start, truncation_width, truncation_sign;
    int shifted;
    const double *shift, *widening, *guard;
    double jitter, first_kept;
    int mixed;
    const int32_t *mix_rows;
    const double *mix;
    int splits;
    const int32_t *split_rows;
    const double *split_weights;
} mcx_sampler;

/* A model without jumps has no thresholds. */
typedef struct {
    double mean, deviation;
    int fewest, threshold_count;
    const double *thresholds, *bounds;
} mcx_jumps;

typedef struct {
    int kind, steps, factors, assets, width, held_row, scratch_rows, coefficients_per_step;
    bool logarithmic, watched, skewed;
    mcx_jumps jumps;
    const double *start, *parameters, *coefficients, *dividends;
    const int32_t *integers;
} mcx_model;

typedef struct {
    int kind, cell_count, scratch_rows;
    const double *terms, *table;
    const int32_t *cells, *integers;
} mcx_payoff;

/* One set of paths, and the payoffs on it. */
typedef struct {
    mcx_model model;
    const int32_t *merge_ends;
    const double *merge_weights;
    int payoff_count;
    mcx_payoff *payoffs;
} mcx_leg;

typedef struct {
    mcx_sampler sampler;
    int leg_count, values, outputs, joint;
    mcx_leg *legs;
    const double *combination, *centres, *probe;
} mcx_job;

/* Moments are an array of doubles: these five, each output's mean, each output's sum of squared deviations,
 * then the joint outputs' sums of cross-products, as a full matrix. */
enum { MCX_COUNT, MCX_PROBE_MEAN, MCX_PROBE_SQUARES, MCX_PROBE_CUBES, MCX_PROBE_FOURTHS, MCX_MEANS };

MCX_INLINE size_t moments_size(const mcx_job *job) {
    return MCX_MEANS + 2 * (size_t)job->outputs + (size_t)job->joint * (size_t)job->joint;
}

/* Where to copy the stages of one block. Any pointer may be NULL. */
typedef struct {
    /* Used in place of the sampler's draws. */
    const double *given_shocks;
    int coordinate_count;
    double *coordinates, *weights, *shocks, *state, *outputs;
} mcx_trace;

#endif
