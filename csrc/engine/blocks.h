/* The one way through: draw, step, pay, accumulate. */
#ifndef MCX_BLOCKS_H
#define MCX_BLOCKS_H

#include "../payoffs/payoffs.h"
#include "../sampling/bridge.h"
#include "../sampling/coordinates.h"
#include "moments.h"
#include "paths.h"

enum {
    SHOCKS,
    COARSE_SHOCKS,
    PATHS,
    SCRATCH,
    WEIGHTS,
    VALUES,
    OUTPUTS,
    MIRRORED_OUTPUTS,
    ORIGINS,
    SUMS,
    AREAS
};

typedef struct {
    mcx_row *area[AREAS];
} mcx_workspace;

MCX_INLINE void need(size_t *rows, size_t wanted) {
    *rows = wanted > *rows ? wanted : *rows;
}

/* Returns the rows that the job needs. Given that much memory, also shares it out. */
static size_t lay_out(const mcx_job *job, double *memory, mcx_workspace *workspace) {
    size_t rows[AREAS] = {0}, total = 0;
    for (const mcx_leg *leg = job->legs; leg < job->legs + job->leg_count; leg++) {
        if (leg->merge_ends)
            need(&rows[COARSE_SHOCKS], (size_t)job->sampler.factors * (size_t)leg->model.steps);
        need(&rows[PATHS], path_rows(&leg->model));
        need(&rows[SCRATCH], (size_t)leg->model.scratch_rows);
        for (int n = 0; n < leg->payoff_count; n++)
            need(&rows[SCRATCH], (size_t)leg->payoffs[n].scratch_rows);
    }
    rows[SHOCKS] = (size_t)job->sampler.coordinates;
    rows[WEIGHTS] = 1;
    rows[VALUES] = (size_t)job->values;
    rows[OUTPUTS] = rows[MIRRORED_OUTPUTS] = (size_t)job->outputs;
    rows[ORIGINS] = (size_t)job->outputs / MCX_LANES + 1;
    rows[SUMS] = moments_size(job);
    for (int n = 0; n < AREAS; total += rows[n++])
        if (memory)
            workspace->area[n] = (mcx_row *)memory + total;
    return total;
}

static size_t workspace_rows(const mcx_job *job) {
    return lay_out(job, NULL, NULL);
}

/* From the shocks to the outputs, before weighting. The last leg's paths stay in the workspace. */
static void value_legs(const mcx_job *job, mcx_row *const *area, mcx_row *outputs) {
    mcx_row *value = area[VALUES];
    mcx_row *jump_coordinates = area[SHOCKS] + (size_t)job->sampler.factors * (size_t)job->sampler.steps;
    for (const mcx_leg *leg = job->legs; leg < job->legs + job->leg_count; leg++) {
        if (leg->merge_ends)
            merge_steps(&job->sampler, leg, area[SHOCKS], area[COARSE_SHOCKS]);
        mcx_path path = simulate_paths(&leg->model, area[leg->merge_ends ? COARSE_SHOCKS : SHOCKS],
                                       jump_coordinates, area[PATHS], area[SCRATCH]);
        for (const mcx_payoff *payoff = leg->payoffs; payoff < leg->payoffs + leg->payoff_count; payoff++)
            payoff_functions[payoff->kind].pay(payoff, &path, *value++);
    }
    for (int n = 0; n < job->outputs; n++)
        combine_rows(outputs[n], job->combination + (size_t)n * (size_t)job->values, area[VALUES][0],
                     MCX_LANES, job->values);
}

static void run_block(const mcx_job *job, uint64_t key, uint64_t block, bool mirrored, mcx_row *const *area) {
    const mcx_sampler *sampler = &job->sampler;
    mcx_row *outputs = area[mirrored ? MIRRORED_OUTPUTS : OUTPUTS];
    double *weights = area[WEIGHTS][0];
    if (mirrored && !is_weighted(sampler)) {
        negate_rows(area[SHOCKS], (size_t)sampler->coordinates);
    } else {
        sample_coordinates(sampler, key, block, mirrored, area[SHOCKS], weights);
        construct_shocks(sampler, area[SHOCKS]);
    }
    value_legs(job, area, outputs);
    for (int n = 0; n < job->outputs && is_weighted(sampler); n++) {
        double centre = job->centres[n];
        EACH_LANE (i)
            outputs[n][i] = mul_add(weights[i], outputs[n][i] - centre, centre);
    }
}

static void accumulate(const mcx_job *job, uint64_t key, uint64_t replicate, uint64_t first_block,
                       uint64_t count, double *memory, double *moments) {
    mcx_workspace workspace;
    lay_out(job, memory, &workspace);
    mcx_row *const *area = workspace.area, *outputs = area[OUTPUTS];
    double *origins = (double *)area[ORIGINS];
    key = child_key(key, replicate);
    memset(area[SUMS], 0, moments_size(job) * sizeof(mcx_row));
    for (uint64_t done = 0, block = first_block; done < count; done += MCX_LANES, block++) {
        run_block(job, key, block, false, area);
        if (job->sampler.antithetic) {
            run_block(job, key, block, true, area);
            for (int n = 0; n < job->outputs; n++)
                EACH_LANE (i)
                    outputs[n][i] = 0.5 * (outputs[n][i] + area[MIRRORED_OUTPUTS][n][i]);
        }
        for (int n = 0; n < job->outputs && !done; n++)
            origins[n] = outputs[n][0];
        add_block(job, outputs, origins, count - done < MCX_LANES ? (int)(count - done) : MCX_LANES,
                  area[SUMS]);
    }
    finish_moments(job, area[SUMS], origins, (double)count, moments);
}

static void copy_out(double *to, mcx_row *rows, size_t count) {
    if (to)
        memcpy(to, rows, count * sizeof(mcx_row));
}

static void trace_block(const mcx_job *job, uint64_t key, uint64_t replicate, uint64_t block, bool mirrored,
                        double *memory, const mcx_trace *trace) {
    const mcx_sampler *sampler = &job->sampler;
    const mcx_model *model = &job->legs[job->leg_count - 1].model;
    mcx_workspace workspace;
    lay_out(job, memory, &workspace);
    mcx_row *const *area = workspace.area;
    sample_coordinates(sampler, child_key(key, replicate), block, mirrored, area[SHOCKS], area[WEIGHTS][0]);
    for (int n = 0; n < trace->coordinate_count; n++)
        copy_row(trace->coordinates + n * MCX_LANES, area[SHOCKS][sampler->order[n]]);
    construct_shocks(sampler, area[SHOCKS]);
    if (trace->given_shocks)
        memcpy(area[SHOCKS], trace->given_shocks, (size_t)sampler->coordinates * sizeof(mcx_row));
    value_legs(job, area, area[OUTPUTS]);
    copy_out(trace->weights, area[WEIGHTS], 1);
    copy_out(trace->shocks, area[SHOCKS], (size_t)sampler->coordinates);
    copy_out(trace->state, area[PATHS], ((size_t)model->steps + 1) * (size_t)model->width);
    copy_out(trace->outputs, area[OUTPUTS], (size_t)job->outputs);
}

#endif
