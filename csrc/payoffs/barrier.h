/* What barrier and touch payoffs share, and those watched on dates. */
#ifndef MCX_BARRIER_H
#define MCX_BARRIER_H

#include "path.h"

typedef struct {
    /* In the units of the state; infinite where there is none. */
    double lower, upper;
    double sign, strike;
    /* Discounted multiples of the option, and discounted cash at expiry, for paths that hit and that miss. */
    double option_if_hit, option_if_missed, cash_if_hit, cash_if_missed;
    /* Not discounted. */
    double cash_at_hit;
    /* The held normal's loading on the state at expiry. */
    double deviation;
} barrier_terms;

/* `hit` is the chance of a hit, given the path; `value` comes in holding the discount factor expected at it.
 */
static void pay_barrier(barrier_terms terms, const mcx_path *path, const double *hit, double *value) {
    mcx_row final;
    to_prices(path, state_at(path, path->model->steps), final);
    EACH_LANE (i) {
        double option = at_least(terms.sign * (final[i] - terms.strike), 0);
        value[i] = terms.cash_at_hit * value[i] +
                   hit[i] * (terms.option_if_hit * option + terms.cash_if_hit) +
                   (1 - hit[i]) * (terms.option_if_missed * option + terms.cash_if_missed);
    }
}

/* The table holds each date's discount factor. */
static void discrete_barrier_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    barrier_terms terms = *(const barrier_terms *)payoff->terms;
    mcx_row hit;
    /* Going backwards, the first hit is the one that stays. */
    fill_row(value, 0);
    for (int n = payoff->cell_count - 1; n >= 0; n--) {
        const double *x = path->state[payoff->cells[n]], discount = payoff->table[n];
        EACH_LANE (i)
            value[i] = ((x[i] <= terms.lower) | (x[i] >= terms.upper)) ? discount : value[i];
    }
    EACH_LANE (i)
        hit[i] = value[i] > 0 ? 1 : 0;
    pay_barrier(terms, path, hit, value);
}

#endif
