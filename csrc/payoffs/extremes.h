/* Payoffs on the highest or lowest price: lookbacks and rainbows. */
#ifndef MCX_EXTREMES_H
#define MCX_EXTREMES_H

#include "option.h"

typedef struct {
    statistic_terms statistic;
    /* 1 for the highest and -1 for the lowest; the extreme so far, in the units of the state. */
    double direction, start;
} extreme_terms;

/* `best` is the extreme times its direction. */
static void pay_extreme(extreme_terms terms, const mcx_path *path, double *best, double *value) {
    EACH_LANE (i)
        best[i] *= terms.direction;
    to_prices(path, best, best);
    pay_statistic(terms.statistic, path, best, value);
}

static void raise_to_cells(const mcx_payoff *payoff, const mcx_path *path, double direction, double *best) {
    for (int n = 0; n < payoff->cell_count; n++) {
        const double *x = path->state[payoff->cells[n]];
        EACH_LANE (i)
            best[i] = at_least(direction * x[i], best[i]);
    }
}

/* The highest of the cells' states times the one term, as it is stored: a control. */
static void state_extreme_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    fill_row(value, -INFINITY);
    raise_to_cells(payoff, path, payoff->terms[0], value);
}

static void extreme_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    extreme_terms terms = *(const extreme_terms *)payoff->terms;
    _Alignas(64) mcx_row best;
    fill_row(best, terms.direction * terms.start);
    raise_to_cells(payoff, path, terms.direction, best);
    pay_extreme(terms, path, best, value);
}

/* The maximum of a Brownian bridge from x to y with variance v is (x + y + sqrt((y - x)^2 - 2 v log U)) / 2.
 * Taking a skewed variance half way to that maximum, as for a barrier, adds the `lean`.
 */
static void continuous_extreme_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    extreme_terms terms = *(const extreme_terms *)payoff->terms;
    mcx_row best, reach, lean = {0};
    fill_row(best, terms.direction * terms.start);
    for (int step = 0; step < path->model->steps; step++) {
        const double *x = state_at(path, step), *y = diffusion_end(path, step),
                     *after = state_at(path, step + 1);
        const double *z = spare_shocks(path, 0, step), *variance = path->variance[step];
        EACH_LANE (i)
            reach[i] = normal_cdf(-z[i]);
        EACH_LANE (i)
            reach[i] = -2 * log_or_floor(reach[i]);
        if (path->skew)
            EACH_LANE (i)
                lean[i] = 0.125 * terms.direction * path->skew[step][i] * reach[i];
        EACH_LANE (i) {
            double gap = y[i] - x[i];
            double square = mul_add(gap, gap, mul_add(variance[i], reach[i], lean[i] * lean[i]));
            double peak = 0.5 * (terms.direction * (x[i] + y[i]) + lean[i] + sqrt(square));
            best[i] = at_least(terms.direction * after[i], at_least(peak, best[i]));
        }
    }
    /* A price that is absorbed at 0 goes no lower, whatever the bridge says. The table holds that floor. */
    if (terms.direction < 0)
        EACH_LANE (i)
            best[i] = at_most(best[i], -payoff->table[0]);
    pay_extreme(terms, path, best, value);
}

#endif
