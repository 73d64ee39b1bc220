/* Duan's GARCH(1,1). The state is the logarithm of the price, the day's variance at a yearly rate, and the
 * part of the day's shock that has come so far. A step is a day or a part of one. */
#ifndef MCX_GARCH_H
#define MCX_GARCH_H

#include "step.h"

typedef struct {
    /* `omega` is at a yearly rate too. */
    double omega, alpha, beta, lambda;
} garch_parameters;

typedef struct {
    double carry, span, root_of_days, ends_day;
} garch_coefficients;

static void garch_step(const mcx_step *step) {
    garch_parameters p = *(const garch_parameters *)step->model->parameters;
    garch_coefficients c = *(const garch_coefficients *)step->coefficients;
    const double *v = step->from[1], *z = step->shocks;
    double *shock = step->to[2];
    EACH_LANE (i) {
        double variance = v[i] * c.span;
        step->to[0][i] = mul_add(sqrt(variance), z[i], step->from[0][i] + mul_add(-0.5, variance, c.carry));
        step->to[1][i] = v[i];
        shock[i] = mul_add(c.root_of_days, z[i], step->from[2][i]);
    }
    if (c.ends_day != 0)
        EACH_LANE (i) {
            double surprise = shock[i] - p.lambda;
            /* An explosive variance takes the price to 0 long before this cap, which keeps it a number. */
            step->to[1][i] =
                at_most(mul_add(mul_add(p.alpha * surprise, surprise, p.beta), v[i], p.omega), 1e100);
            shock[i] = 0;
        }
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] = v[i] * c.span;
}

#endif
