/* Exact steps of dS = m S dt + vol S^beta dW, absorbed at 0: S^(2 - 2 beta) is a squared Bessel process. */
#ifndef MCX_CEV_H
#define MCX_CEV_H

#include "bessel.h"
#include "step.h"

/* Its exponential is exactly 0. */
#define LOG_ABSORBED (-1e4)

typedef struct {
    double beta;
    gamma_table gamma;
} cev_parameters;

/* A step's standard deviation, as a share of the price. */
static void relative_deviations(double beta, double deviation, const double *price, double *relative) {
    EACH_LANE (i)
        relative[i] = at_most(deviation * mcx_exp((beta - 1) * log_or_floor(price[i])), 1e50);
}

/* The logarithm of the price's growth, without carry. It uses three factors from `factor` on; the first is
 * the Brownian motion's. */
static void cev_log_growth(const mcx_step *step, int factor, const double *relative, double *growth) {
    const cev_parameters *p = (const cev_parameters *)step->model->parameters;
    const double *along = shocks_of(step, factor), *across = shocks_of(step, factor + 1);
    double bend = 1 - p->beta, power = 0.5 / bend, sinks = bend > 0 ? 2 : 0, lifts = 2 - sinks;
    mcx_row gamma;
    gamma_variates(p->gamma, shocks_of(step, factor + 2), gamma);
    EACH_LANE (i) {
        double size = bend * relative[i], square = size * size, room = 1 - sinks * gamma[i] * square;
        double bessel = bessel_end(room, size * along[i], size * across[i]) + lifts * gamma[i] * square;
        growth[i] = room > 0 ? power * log_or_floor(bessel) : LOG_ABSORBED;
    }
}

/* The mean of the price's variance at the step's two ends. `start` is its deviation at the first. */
MCX_INLINE double variance_between(double start, double log_change) {
    return 0.5 * start * start * (1 + mcx_exp(at_most(2 * log_change, 4)));
}

/* The derivative of the step's variance by the price, half way between its ends. */
MCX_INLINE double elastic_skew(const mcx_step *step, double beta, int lane) {
    return 4 * beta * step->variance[lane] / at_least(step->from[0][lane] + step->to[0][lane], 1e-300);
}

typedef struct {
    double carry, deviation;
} cev_coefficients;

static void cev_step(const mcx_step *step) {
    cev_coefficients c = *(const cev_coefficients *)step->coefficients;
    double beta = step->model->parameters[0];
    const double *price = step->from[0];
    mcx_row relative, growth;
    relative_deviations(beta, c.deviation, price, relative);
    cev_log_growth(step, 0, relative, growth);
    EACH_LANE (i)
        step->to[0][i] = price[i] * mcx_exp(c.carry + growth[i]);
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] = variance_between(price[i] * relative[i], beta * growth[i] + c.carry);
    if (step->skew)
        EACH_LANE (i)
            step->skew[i] = elastic_skew(step, beta, i);
}

#endif
