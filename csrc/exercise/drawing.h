/* Pseudo-random paths from any state at any node, which training and the dual bound both need. */
#ifndef MCX_DRAWING_H
#define MCX_DRAWING_H

#include "../engine/paths.h"
#include "../random/normals.h"
#include "sizes.h"

typedef struct {
    mcx_generator generator;
    /* The model's scratch rows; and the block's jumps by node, or NULL. */
    mcx_row *scratch, *jumps;
} path_source;

/* `memory` has the job's rule_scratch_rows. */
static void open_source(path_source *source, const mcx_job *job, uint64_t key, uint64_t block,
                        double *memory) {
    const mcx_model *model = &job->legs->model;
    seed_generator(&source->generator, key, block);
    source->scratch = (mcx_row *)memory + job->legs->payoffs->scratch_rows;
    source->jumps = model->jumps.thresholds ? source->scratch + model->scratch_rows : NULL;
}

/* Jumps are drawn for the whole life. They do not depend on the state, so the later ones serve any start. */
static void begin_block(path_source *source, const mcx_model *model) {
    if (!source->jumps)
        return;
    mcx_row *coordinates = source->jumps + model->steps + 1;
    next_normals(&source->generator, MCX_BOX_MULLER, coordinates, NULL, jump_coordinates(&model->jumps));
    draw_jumps(&model->jumps, model->steps, coordinates, source->jumps);
}

/* The row of the n-th normal that a block draws. */
MCX_INLINE double *nth_shock(const mcx_path *path, int n) {
    int factors = path->model->factors;
    return path->shocks[(size_t)(n % factors) * (size_t)path->model->steps + (size_t)(n / factors)];
}

/* Draws the steps from one node to another, into the path's own rows. */
static void extend_paths(const mcx_path *path, path_source *source, int from, int to) {
    const mcx_model *model = path->model;
    size_t width = (size_t)model->width;
    mcx_step step = {
        .model = model, .factor_stride = (size_t)model->steps * MCX_LANES, .scratch = source->scratch};
    mcx_row spare;
    for (int n = from * model->factors, end = to * model->factors; n < end; n += 2)
        box_muller(&source->generator, nth_shock(path, n), n + 1 < end ? nth_shock(path, n + 1) : spare);
    for (size_t k = (size_t)from; k < (size_t)to; k++) {
        step.coefficients = model->coefficients + k * (size_t)model->coefficients_per_step;
        step.shocks = path->shocks[k];
        step.from = path->state + k * width;
        step.to = step.from + width;
        model_steps[model->kind].step(&step);
        if (source->jumps)
            add_row(step.to[0], source->jumps[k + 1]);
        if (model->dividends && model->dividends[k] != 0)
            pay_dividend(model, model->dividends[k], step.to[0]);
    }
}

#endif
