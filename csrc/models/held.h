/* What the models with a random volatility share. */
#ifndef MCX_HELD_H
#define MCX_HELD_H

#include "../maths/log.h"
#include "step.h"

/* exp(a z + b z^2) has no mean from b = 1/2 on, and no variance from 1/4 on. Only long steps with a positive
 * correlation reach this cap. */
#define MOST_SQUARE 0.225

/* `linear` z + `square` z^2, less the constant that gives its exponential a mean of 1. */
MCX_INLINE double quadratic_move(double linear, double square, double z) {
    double scale = 1 - 2 * square;
    return z * mul_add(square, z, linear) + 0.5 * (mcx_log(scale) - linear * linear / scale);
}

/* The same without a division, to 1e-14, where 2 `square` is no larger than this. */
#define MOST_IN_SERIES 0.04

MCX_INLINE double small_quadratic_move(double linear, double square, double z) {
    double x = 2 * square, x2 = x * x, x4 = x2 * x2;
    double inverse = mul_add(x * (1 + x), (1 + x2) * (1 + x4), 1);
    double low = mul_add(x2, mul_add(x, 1.0 / 4, 1.0 / 3), mul_add(x, 1.0 / 2, 1));
    double high = mul_add(x2, mul_add(x, 1.0 / 8, 1.0 / 7), mul_add(x, 1.0 / 6, 1.0 / 5));
    return z * mul_add(square, z, linear) -
           0.5 * mul_add(x, mul_add(x4, high, low), linear * linear * inverse);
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
