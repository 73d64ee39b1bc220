/* Euler and Milstein steps of dS = m S dt + vol S^beta dW, absorbed at 0: cev, and gbm where beta is 1. */
#ifndef MCX_POWER_H
#define MCX_POWER_H

#include "../maths/log.h"
#include "step.h"

typedef struct {
    /* `correction` is beta / 2 for Milstein, and 0 for Euler. */
    double beta, correction;
} power_parameters;

typedef struct {
    double growth, deviation;
} power_coefficients;

static void power_step(const mcx_step *step) {
    power_parameters p = *(const power_parameters *)step->model->parameters;
    power_coefficients c = *(const power_coefficients *)step->coefficients;
    const double *price = step->from[0], *z = step->shocks;
    mcx_row relative;
    fill_row(relative, c.deviation);
    if (p.beta != 1)
        EACH_LANE (i)
            relative[i] *= mcx_exp((p.beta - 1) * mcx_log(at_least(price[i], 1e-100)));
    EACH_LANE (i) {
        double second_order = p.correction * relative[i] * (z[i] * z[i] - 1);
        step->to[0][i] = at_least(price[i] * mul_add(relative[i], z[i] + second_order, c.growth), 0);
    }
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] = (price[i] * relative[i]) * (price[i] * relative[i]);
}

#endif
