/* x' = growth x + drift + deviation z: the logarithm under gbm, the price under bachelier and ou. */
#ifndef MCX_GAUSSIAN_H
#define MCX_GAUSSIAN_H

#include "step.h"

typedef struct {
    double growth, drift, deviation;
} gaussian_coefficients;

static void gaussian_step(const mcx_step *step) {
    gaussian_coefficients c = *(const gaussian_coefficients *)step->coefficients;
    const double *x = step->from[0], *z = step->shocks;
    double *next = step->to[0];
    EACH_LANE (i)
        next[i] = mul_add(c.deviation, z[i], mul_add(c.growth, x[i], c.drift));
    /* The variance of the Brownian bridge that reaches a level as often as a growing or reverting one does.
     */
    if (step->variance)
        fill_row(step->variance, c.deviation * c.deviation / at_least(c.growth, 0.25));
}

/* Several assets. The parameters are square matrices that correlate the factors; a step's last coefficient
 * says which of them it uses. */
static void correlated_step(const mcx_step *step) {
    int assets = step->model->assets;
    const gaussian_coefficients *each = (const gaussian_coefficients *)step->coefficients;
    size_t matrix = (size_t)step->coefficients[3 * assets];
    const double *loadings = step->model->parameters + matrix * (size_t)(assets * assets);
    for (int asset = 0; asset < assets; asset++, loadings += assets) {
        gaussian_coefficients c = each[asset];
        const double *x = step->from[asset];
        double *next = step->to[asset];
        combine_rows(next, loadings, step->shocks, step->factor_stride, assets);
        EACH_LANE (i)
            next[i] = mul_add(c.deviation, next[i], mul_add(c.growth, x[i], c.drift));
    }
}

#endif
