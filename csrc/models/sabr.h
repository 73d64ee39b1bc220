/* The SABR model. The state is the price (its logarithm where beta is 1), the volatility as a multiple of
 * today's, and the variance held back if any is. Factor 0 drives the volatility, which is stepped exactly. */
#ifndef MCX_SABR_H
#define MCX_SABR_H

#include "cev.h"
#include "held.h"

typedef struct {
    /* `deviation` is the step's at a price and a multiple of 1; `wander` is that of the log multiple. */
    double carry, held, deviation, wander, rho;
} sabr_coefficients;

/* The noise that the price shares with the volatility: what it adds to the price's logarithm, expanded far
 * enough for the second order, and scaled to leave the mean alone. `shared` is rho times the relative
 * deviation. */
static void add_shared_noise(double beta, double wander, const double *shared, const double *z,
                             double *growth) {
    double bend = 1 - beta;
    EACH_LANE (i) {
        double s = shared[i], correction = s * (0.25 * bend * (bend + 3) * s - 0.5 * (1 + bend) * wander);
        /* Near 0 the deviation is too large for any expansion, so the correction is damped there. */
        double linear = s * at_least(1 + correction / (1 + bend * s * s), 0.5);
        double square = at_most(0.5 * s * (wander - bend * s), MOST_SQUARE);
        growth[i] += quadratic_move(linear, square, z[i]);
    }
}

static void lognormal_sabr_step(const mcx_step *step) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    const double *z = step->shocks;
    double middle = 4 * mcx_exp(0.5 * c.wander * c.wander);
    mcx_row shared, total, own;
    EACH_LANE (i) {
        double growth = mcx_exp(c.wander * (z[i] - 0.5 * c.wander));
        double deviation = c.deviation * step->from[1][i];
        step->to[0][i] = step->from[0][i] + c.carry;
        step->to[1][i] = step->from[1][i] * growth;
        shared[i] = c.rho * deviation;
        /* Simpson's rule. */
        total[i] = deviation * deviation * (1 + growth * (middle + growth)) * (1.0 / 6);
        own[i] = (1 - c.rho * c.rho) * total[i];
    }
    add_shared_noise(1, c.wander, shared, z, step->to[0]);
    add_own_noise(step, c.held != 0, own);
    if (step->variance)
        copy_row(step->variance, total);
    if (step->skew)
        EACH_LANE (i)
            step->skew[i] = 2 * c.rho * c.wander * sqrt(total[i]);
}

/* How far a step has come: the logarithms of the growth of the price and of the multiple. */
typedef struct {
    mcx_row price, multiple;
} sabr_growth;

/* `weight` times the relative deviation so far into the step, where it was `start` at first. */
static void deviations_now(double beta, double weight, const double *start, const sabr_growth *growth,
                           double *deviation) {
    EACH_LANE (i) {
        double change = mcx_exp(at_most(growth->multiple[i] - (1 - beta) * growth->price[i], 100));
        deviation[i] = weight * at_most(start[i] * change, 1e50);
    }
}

/* Factor 4 splits the volatility's normal between the halves of the step; `side` is 1 and then -1. */
static void half_step_of_volatility(const mcx_step *step, double side, const double *start,
                                    sabr_growth *growth) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    const double half = sqrt(0.5), wander = half * c.wander, *detail = shocks_of(step, 4);
    double beta = step->model->parameters[0];
    mcx_row z, shared;
    EACH_LANE (i)
        z[i] = half * mul_add(side, detail[i], step->shocks[i]);
    if (c.rho != 0) {
        deviations_now(beta, half * c.rho, start, growth, shared);
        add_shared_noise(beta, wander, shared, z, growth->price);
    }
    EACH_LANE (i)
        growth->multiple[i] += wander * (z[i] - 0.5 * wander);
}

/* Strang's splitting: the price's own noise is an exact cev step, between two half steps of the volatility.
 * Each part leaves the price's mean alone. */
static void sabr_step(const mcx_step *step) {
    sabr_coefficients c = *(const sabr_coefficients *)step->coefficients;
    double beta = step->model->parameters[0];
    const double *price = step->from[0];
    mcx_row start, own, own_growth;
    sabr_growth growth = {{0}, {0}};
    relative_deviations(beta, c.deviation, price, start);
    EACH_LANE (i)
        start[i] *= step->from[1][i];
    half_step_of_volatility(step, 1, start, &growth);
    deviations_now(beta, sqrt(1 - c.rho * c.rho), start, &growth, own);
    cev_log_growth(step, 1, own, own_growth);
    add_row(growth.price, own_growth);
    half_step_of_volatility(step, -1, start, &growth);
    EACH_LANE (i) {
        step->to[0][i] = price[i] * mcx_exp(c.carry + growth.price[i]);
        step->to[1][i] = step->from[1][i] * mcx_exp(growth.multiple[i]);
    }
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] =
                variance_between(price[i] * start[i], beta * growth.price[i] + growth.multiple[i] + c.carry);
    if (step->skew)
        EACH_LANE (i)
            step->skew[i] = elastic_skew(step, beta, i) + 2 * c.rho * c.wander * sqrt(step->variance[i]);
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
