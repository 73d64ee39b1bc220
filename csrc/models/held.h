/* What the models with a random volatility share. */
#ifndef MCX_HELD_H
#define MCX_HELD_H

#include "../maths/log.h"
#include "step.h"

/* exp(a z + b z^2) has no mean from b = 1/2 on, and no variance from 1/4 on. Only long steps with a positive
 * correlation reach this cap. */
#define MOST_SQUARE 0.225

/* `linear` z + `square` z^2 + log(1 - 2 `square`) / 2 + this has an exponential of mean 1. */
MCX_INLINE double quadratic_drift(double linear, double square) {
    return -0.5 * linear * linear / (1 - 2 * square);
}

/* Adds the price's own noise, the last factor, whose variance is `own`, to its logarithm; or to the held
 * variance instead.
 */
static void add_own_noise(const mcx_step *step, bool held, const double *own) {
    double *x = step->to[0];
    int held_row = step->model->held_row;
    if (held_row >= 0)
        EACH_LANE (i)
            step->to[held_row][i] = step->from[held_row][i] + (held ? own[i] : 0);
    EACH_LANE (i)
        x[i] = mul_add(-0.5, own[i], x[i]);
    if (held)
        return;
    const double *z = shocks_of(step, step->model->factors - 1);
    EACH_LANE (i)
        x[i] = mul_add(sqrt(own[i]), z[i], x[i]);
}

#endif
