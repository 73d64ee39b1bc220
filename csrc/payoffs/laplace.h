/* A control for Heston's QE step, whose mean is exactly 1: the product over the steps of exp(A v) / E[exp(A
 * v)], where v is the step's draw of the variance. The table holds each step's A, which is never positive. */
#ifndef MCX_LAPLACE_H
#define MCX_LAPLACE_H

#include "../models/heston.h"
#include "path.h"

static void laplace_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    _Alignas(64) mcx_row exponent = {0}, square;
    fill_row(square, 1);
    for (int step = 0; step < path->model->steps; step++) {
        mcx_row *state = path->state + (size_t)(step + 1) * (size_t)path->model->width;
        const double *v = state[1], *centre = state[QE_CENTRE], *width = state[QE_WIDTH];
        double a = payoff->table[step];
        EACH_LANE (i) {
            double d = mul_add(-a, width[i], 1), t = a * centre[i] / d;
            /* 1 / E[exp(A v)] is sqrt(d) exp(-t) under the quadratic law, and 1 + t under the exponential. */
            exponent[i] += mul_add(a, v[i], at_least(-t, 0));
            square[i] *= t > 0 ? (1 + t) * (1 + t) : d;
        }
    }
    EACH_LANE (i)
        value[i] = sqrt(square[i]) * mcx_exp(exponent[i]);
}

#endif
