/* A barrier watched on dates, with the path's first coordinate Z held back. Every date rises with Z, so the
 * path misses the barriers for Z in one interval, and the payoff is integrated over it in closed form. */
#ifndef MCX_CONDITIONAL_BARRIER_H
#define MCX_CONDITIONAL_BARRIER_H

#include "barrier.h"

/* P(low < Z < high), taken on the side where the tail keeps its digits. */
MCX_INLINE double chance_between(double low, double high) {
    double near = low > 0 ? -low : high, far = low > 0 ? -high : low;
    return at_least(normal_cdf(near) - normal_cdf(far), 0);
}

MCX_INLINE double chance_outside(double low, double high) {
    return at_most(normal_cdf(low) + normal_cdf(-high), 1);
}

/* Adds `weight` times the option's value over low < Z < high. It is in the money beyond Z = root. */
static void add_option_between(barrier_terms terms, const mcx_path *path, const double *root,
                               const double *low, const double *high, double weight, double *value) {
    const double *x = state_at(path, path->model->steps), d = terms.deviation;
    mcx_row from, to, chance, price;
    EACH_LANE (i) {
        from[i] = terms.sign > 0 ? at_least(low[i], root[i]) : low[i];
        to[i] = at_least(terms.sign > 0 ? high[i] : at_most(high[i], root[i]), from[i]);
        chance[i] = chance_between(from[i], to[i]);
    }
    if (path->model->logarithmic)
        EACH_LANE (i)
            price[i] = mcx_exp(x[i] + 0.5 * d * d) * chance_between(from[i] - d, to[i] - d);
    else
        EACH_LANE (i)
            price[i] = x[i] * chance[i] + d * (normal_density(from[i]) - normal_density(to[i]));
    EACH_LANE (i)
        value[i] += weight * at_least(terms.sign * (price[i] - terms.strike * chance[i]), 0);
}

static void add_options(barrier_terms terms, const mcx_path *path, const double *low, const double *high,
                        double *value) {
    const double *x = state_at(path, path->model->steps);
    double strike = !path->model->logarithmic ? terms.strike
                    : terms.strike > 0        ? mcx_log(terms.strike)
                                              : -INFINITY;
    mcx_row root, end;
    EACH_LANE (i)
        root[i] = (strike - x[i]) / terms.deviation;
    if (terms.option_if_missed != 0)
        add_option_between(terms, path, root, low, high, terms.option_if_missed, value);
    if (terms.option_if_hit != 0 && terms.lower > -INFINITY) {
        fill_row(end, -INFINITY);
        add_option_between(terms, path, root, end, low, terms.option_if_hit, value);
    }
    if (terms.option_if_hit != 0 && terms.upper < INFINITY) {
        fill_row(end, INFINITY);
        add_option_between(terms, path, root, high, end, terms.option_if_hit, value);
    }
}

/* The table holds each date's discount factor, then the inverse of Z's loading on each date. */
static void conditional_barrier_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    barrier_terms terms = *(const barrier_terms *)payoff->terms;
    const double *discounts = payoff->table, *inverse_loadings = payoff->table + payoff->cell_count;
    mcx_row low, high;
    fill_row(low, -INFINITY);
    fill_row(high, INFINITY);
    fill_row(value, 0);
    for (int n = 0; n < payoff->cell_count; n++) {
        const double *x = path->state[payoff->cells[n]], inverse = inverse_loadings[n];
        if (terms.lower > -INFINITY)
            EACH_LANE (i)
                low[i] = at_least((terms.lower - x[i]) * inverse, low[i]);
        if (terms.upper < INFINITY)
            EACH_LANE (i)
                high[i] = at_most((terms.upper - x[i]) * inverse, high[i]);
        if (terms.cash_at_hit != 0) {
            /* Summed by parts: the chance of a hit so far, times the discount lost by waiting one more date.
             */
            double cash =
                terms.cash_at_hit * (discounts[n] - (n + 1 < payoff->cell_count ? discounts[n + 1] : 0));
            EACH_LANE (i)
                value[i] += cash * chance_outside(low[i], high[i]);
        }
    }
    EACH_LANE (i)
        high[i] = at_least(high[i], low[i]);
    if (terms.cash_if_hit != 0)
        EACH_LANE (i)
            value[i] += terms.cash_if_hit * chance_outside(low[i], high[i]);
    if (terms.cash_if_missed != 0)
        EACH_LANE (i)
            value[i] += terms.cash_if_missed * chance_between(low[i], high[i]);
    add_options(terms, path, low, high, value);
}

#endif
