/* Steps a model across its grid. */
#ifndef MCX_PATHS_H
#define MCX_PATHS_H

#include "../models/jumps.h"
#include "../models/models.h"
#include "../payoffs/path.h"

/* The rows that simulate_paths needs: the state, the held deviation, three a step for a watched path, and one
 * a node for jumps. */
static size_t path_rows(const mcx_model *model) {
    size_t steps = (size_t)model->steps;
    return (steps + 1) * (size_t)model->width + 1 + (model->watched ? 3 * steps : 0) +
           (model->jumps.thresholds ? steps + 1 : 0);
}

static void pay_dividend(const mcx_model *model, double amount, double *state) {
    if (model->logarithmic)
        EACH_LANE (i)
            state[i] = log_or_floor(mcx_exp(state[i]) - amount);
    else
        EACH_LANE (i)
            state[i] = at_least(state[i] - amount, at_most(state[i], 0));
}

static mcx_path simulate_paths(const mcx_model *model, mcx_row *shocks, mcx_row *jump_coordinates,
                               mcx_row *rows, mcx_row *scratch) {
    size_t steps = (size_t)model->steps, width = (size_t)model->width;
    mcx_row *held = rows + (steps + 1) * width;
    mcx_row *jumps = model->jumps.thresholds ? rows + path_rows(model) - (steps + 1) : NULL;
    mcx_path path = {.model = model, .state = rows, .shocks = shocks, .scratch = scratch};
    path.spare_shocks = shocks + (size_t)model->factors * steps;
    path.variance = model->watched ? held + 1 : NULL;
    path.before = model->watched && (jumps || model->dividends) ? held + 1 + steps : NULL;
    path.skew = model->watched && model->skewed ? held + 1 + 2 * steps : NULL;
    mcx_step step = {.model = model, .factor_stride = steps * MCX_LANES, .to = rows, .scratch = scratch};
    for (size_t n = 0; n < width; n++)
        fill_row(rows[n], model->start[n]);
    if (jumps) {
        draw_jumps(&model->jumps, model->steps, jump_coordinates, jumps);
        add_row(rows[0], jumps[0]);
    }
    for (size_t k = 0; k < steps; k++) {
        step.coefficients = model->coefficients + k * (size_t)model->coefficients_per_step;
        step.shocks = shocks[k];
        step.from = step.to;
        step.to += width;
        step.variance = path.variance ? path.variance[k] : NULL;
        step.skew = path.skew ? path.skew[k] : NULL;
        model_steps[model->kind].step(&step);
        if (path.before)
            copy_row(path.before[k], step.to[0]);
        if (jumps)
            add_row(step.to[0], jumps[k + 1]);
        if (model->dividends && model->dividends[k] != 0)
            pay_dividend(model, model->dividends[k], step.to[0]);
    }
    if (model->held_row >= 0) {
        EACH_LANE (i)
            held[0][i] = sqrt(at_least(step.to[model->held_row][i], 0));
        path.held = held[0];
    }
    return path;
}

#endif
