/* What a payoff function is given. It writes one discounted value for each lane. */
#ifndef MCX_PATH_H
#define MCX_PATH_H

#include "../job.h"
#include "../maths/normal.h"

typedef struct {
    const mcx_model *model;
    /* Row node * width + n is asset n at that node, as a price or its logarithm; the model's other state
     * follows the assets. A payoff's cells are such row numbers. */
    mcx_row *state;
    /* Only on a watched path, a row for each step: its variance, that variance's derivative by the state
     * (NULL for 0), and where it ended before any jump or dividend. */
    mcx_row *variance, *skew, *before;
    /* The factors that the model uses and those that it does not, each a row for each step. */
    mcx_row *shocks, *spare_shocks;
    /* Where the model held back noise whose size differs from path to path, its standard deviation; else
     * NULL. */
    const double *held;
    mcx_row *scratch;
} mcx_path;

MCX_INLINE const double *state_at(const mcx_path *path, int node) {
    return path->state[(size_t)node * (size_t)path->model->width];
}

/* Where the continuous part of a step ended. */
MCX_INLINE const double *diffusion_end(const mcx_path *path, int step) {
    return path->before ? path->before[step] : state_at(path, step + 1);
}

MCX_INLINE const double *spare_shocks(const mcx_path *path, int factor, int step) {
    return path->spare_shocks[(size_t)factor * (size_t)path->model->steps + (size_t)step];
}

static void to_prices(const mcx_path *path, const double *state, double *prices) {
    if (path->model->logarithmic)
        EACH_LANE (i)
            prices[i] = mcx_exp(state[i]);
    else
        copy_row(prices, state);
}

#endif
