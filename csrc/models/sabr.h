/* The SABR model. The state is the price (its logarithm where beta is 1), the volatility as a multiple of
 * today's, and the variance held back if any is. Factor 0 drives the volatility, which is stepped exactly. */
#ifndef MCX_SABR_H
#define MCX_SABR_H

#include "cev.h"
#include "held.h"

typedef struct {
    /* `deviation` is the step's at a price and a multiple of 1; `wander` is that of the multiple's logarithm.
     */
    double carry, held, deviation, wander, rho;
} sabr_coefficients;

/* What the volatility's path does to a step: the logarithms of the multiple's growth and of the price's, and
 * the mean square of the multiple's growth along the way. */
typedef struct {
    mcx_row log_multiple, log_price, mean_square;
} sabr_draw;

/* The correlated part of the price is expanded to the second order in the normal, and scaled to a mean of 1.
 */
static void draw_volatility(const mcx_step *step, double beta, const double *relative, sabr_draw *draw) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    const double *z = step->shocks;
    double middle = 4 * mcx_exp(0.5 * c.wander * c.wander);
    EACH_LANE (i) {
        draw->log_multiple[i] = c.wander * (z[i] - 0.5 * c.wander);
        double growth = mcx_exp(draw->log_multiple[i]);
        step->to[1][i] = step->from[1][i] * growth;
        /* Simpson's rule. */
        draw->mean_square[i] = (1 + growth * (middle + growth)) * (1.0 / 6);
    }
    fill_row(draw->log_price, 0);
    if (c.rho != 0)
        EACH_LANE (i) {
            double shared = c.rho * relative[i], linear = shared * at_least(1 - 0.5 * shared * c.wander, 0.5);
            double square = at_most(0.5 * shared * (c.wander - (1 - beta) * shared), MOST_SQUARE);
            draw->log_price[i] = z[i] * mul_add(square, z[i], linear) + quadratic_drift(linear, square) +
                                 0.5 * mcx_log(1 - 2 * square);
        }
}

static void lognormal_sabr_step(const mcx_step *step) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    mcx_row relative, total, own;
    sabr_draw draw;
    EACH_LANE (i)
        relative[i] = c.deviation * step->from[1][i];
    draw_volatility(step, 1, relative, &draw);
    EACH_LANE (i) {
        step->to[0][i] = step->from[0][i] + c.carry + draw.log_price[i];
        total[i] = relative[i] * relative[i] * draw.mean_square[i];
        own[i] = (1 - c.rho * c.rho) * total[i];
    }
    add_own_noise(step, c.held != 0, own);
    if (step->variance)
        copy_row(step->variance, total);
}

/* Given the volatility's path, the price's own noise is an exact cev step, as in Choi, Hu and Kwok,
 * "Efficient simulation of the SABR model" (2024). */
static void sabr_step(const mcx_step *step) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    double beta = step->model->parameters[0], own_share = 1 - c.rho * c.rho;
    const double *price = step->from[0];
    mcx_row relative, own, growth;
    sabr_draw draw;
    relative_deviations(beta, c.deviation, price, relative);
    EACH_LANE (i)
        relative[i] *= step->from[1][i];
    draw_volatility(step, beta, relative, &draw);
    EACH_LANE (i)
        own[i] = relative[i] * sqrt(own_share * draw.mean_square[i]) *
                 mcx_exp(at_most((beta - 1) * draw.log_price[i], 100));
    cev_log_growth(step, 1, own, growth);
    EACH_LANE (i) {
        growth[i] += draw.log_price[i];
        step->to[0][i] = price[i] * mcx_exp(c.carry + growth[i]);
    }
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] =
                variance_between(price[i] * relative[i], beta * growth[i] + draw.log_multiple[i] + c.carry);
}

static void sabr_euler_step(const mcx_step *step) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    const double *price = step->from[0], *z = step->shocks, *own = shocks_of(step, 1);
    double growth = mcx_exp(c.carry), own_loading = sqrt(1 - c.rho * c.rho);
    mcx_row deviation;
    relative_deviations(step->model->parameters[0], c.deviation, price, deviation);
    EACH_LANE (i) {
        deviation[i] *= price[i] * step->from[1][i];
        double noise = deviation[i] * mul_add(c.rho, z[i], own_loading * own[i]);
        step->to[0][i] = growth * at_least(price[i] + noise, 0);
        step->to[1][i] = step->from[1][i] * mcx_exp(c.wander * (z[i] - 0.5 * c.wander));
    }
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] = deviation[i] * deviation[i];
}

#endif
