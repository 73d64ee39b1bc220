/* A payoff typed as a formula. */
#ifndef MCX_FORMULA_PAYOFF_H
#define MCX_FORMULA_PAYOFF_H

#include "../formula/machine.h"
#include "path.h"

/* The integers and the table hold the packed formula, and the one term is the discount factor. The cells are
 * each fixing's prices, which go at the start of the scratch. */
static void formula_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    mcx_formula formula = unpack_formula(payoff->integers, payoff->table);
    mcx_row *prices = path->scratch;
    for (int n = 0; n < payoff->cell_count; n++)
        to_prices(path, path->state[payoff->cells[n]], prices[n]);
    run_formula(&formula, prices[0], prices[payoff->cell_count], value);
    /* A path that the model has lost stays lost to its last date, and IFERROR must not hide that. */
    for (int n = payoff->cell_count - path->model->assets; n < payoff->cell_count; n++)
        EACH_LANE (i)
            value[i] = unless_error(value[i], prices[n][i], 0);
    EACH_LANE (i)
        value[i] *= payoff->terms[0];
}

#endif
