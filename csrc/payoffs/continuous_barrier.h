/* A barrier watched at all times, through the chance that the Brownian bridge of each step crosses it. */
#ifndef MCX_CONTINUOUS_BARRIER_H
#define MCX_CONTINUOUS_BARRIER_H

#include "barrier.h"

/* A stretch of path from x to y. `skew` may be NULL. */
typedef struct {
    const double *x, *y, *variance, *skew;
} diffusion;

/* -2 over the variance that acts on the way to a level. Where that varies with the state, it is taken half
 * way there, which removes the first-order bias of a bridge with a constant variance. */
static void crossing_scale(diffusion path, double level, double *scale) {
    copy_row(scale, path.variance);
    if (path.skew)
        EACH_LANE (i) {
            double way = level - 0.5 * (path.x[i] + path.y[i]);
            scale[i] = at_least(mul_add(0.5 * path.skew[i], way, scale[i]), 0.25 * scale[i]);
        }
    EACH_LANE (i)
        scale[i] = -2 / at_least(scale[i], 1e-300);
}

/* By the method of images: with a and b the ends' heights above the lower barrier and w the corridor's width,
 * the sum over all k of exp(-2 (a + k w)(b + k w) / v), less that over k != 0 of exp(-2 k w (k w + b - a) /
 * v). */
static void corridor_crossing(double lower, double upper, diffusion path, double *chance) {
    const double *x = path.x, *y = path.y, *variance = path.variance;
    double w = upper - lower, widest = 0;
    mcx_row a, b, scale, downward, upward;
    crossing_scale(path, lower, downward);
    crossing_scale(path, upper, upward);
    EACH_LANE (i) {
        a[i] = at_most(at_least(x[i] - lower, 0), w);
        b[i] = at_most(at_least(y[i] - lower, 0), w);
        scale[i] = 0.5 * (downward[i] + upward[i]);
        chance[i] = mcx_exp(a[i] * b[i] * downward[i]);
    }
    for (int i = 0; i < MCX_LANES; i++)
        widest = at_least(widest, variance[i]);
    /* Later images are under 1e-16. So is the chance of staying inside, once the variance passes 8 w^2. */
    double images = sqrt(18.5 * at_most(widest / (w * w), 8));
    for (int k = 1; k <= images + 1; k++) {
        double shift = k * w;
        EACH_LANE (i)
            chance[i] += mcx_exp((a[i] + shift) * (b[i] + shift) * downward[i]) +
                         mcx_exp((a[i] - shift) * (b[i] - shift) * upward[i]);
        EACH_LANE (i)
            chance[i] -= mcx_exp(shift * (shift + b[i] - a[i]) * scale[i]) +
                         mcx_exp(shift * (shift + a[i] - b[i]) * scale[i]);
    }
    EACH_LANE (i) {
        double room = at_most(at_most(a[i], b[i]), at_most(w - a[i], w - b[i]));
        chance[i] = ((room <= 0) | (variance[i] > 8 * w * w)) ? 1 : at_most(at_least(chance[i], 0), 1);
    }
}

static void crossing_chance(barrier_terms terms, diffusion path, double *chance) {
    if (terms.lower > -INFINITY && terms.upper < INFINITY) {
        corridor_crossing(terms.lower, terms.upper, path, chance);
        return;
    }
    double side = terms.upper < INFINITY ? 1 : -1, level = side > 0 ? terms.upper : terms.lower;
    crossing_scale(path, level, chance);
    EACH_LANE (i) {
        double room = at_least(side * (level - path.x[i]), 0) * at_least(side * (level - path.y[i]), 0);
        chance[i] = mcx_exp(room * chance[i]);
    }
}

/* What cash at a hit gains by coming before the step's end: the integral over the step of the rate, times the
 * discount factor, times the chance of a hit so far. One random time, and the bridge there, sample it
 * unbiased. */
static void early_payment_gain(barrier_terms terms, const mcx_path *path, int step, const double *discounts,
                               double *gain) {
    const double *x = state_at(path, step), *y = diffusion_end(path, step), *variance = path->variance[step];
    const double *timing = spare_shocks(path, 0, step), *noise = spare_shocks(path, 1, step);
    double interest = mcx_log(discounts[step] / discounts[step + 1]);
    mcx_row share, middle, part, skew;
    EACH_LANE (i) {
        share[i] = normal_cdf(timing[i]);
        part[i] = share[i] * variance[i];
        middle[i] = x[i] + share[i] * (y[i] - x[i]) + sqrt(part[i] * (1 - share[i])) * noise[i];
    }
    if (path->skew)
        EACH_LANE (i)
            skew[i] = share[i] * path->skew[step][i];
    crossing_chance(terms, (diffusion){x, middle, part, path->skew ? skew : NULL}, gain);
    EACH_LANE (i)
        gain[i] *= interest * discounts[step] * mcx_exp(-interest * share[i]);
}

/* The table holds each node's discount factor. The one integer is the spare factor that decides each crossing
 * by lot, or -1 to weigh by its chance instead. Cash at the hit uses spare factors 0 and 1. */
static void continuous_barrier_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    barrier_terms terms = *(const barrier_terms *)payoff->terms;
    mcx_row hit = {0}, chance, gain = {0};
    fill_row(value, 0);
    for (int step = 0; step < path->model->steps; step++) {
        const double *after = state_at(path, step + 1), discount = payoff->table[step + 1];
        const double *skew = path->skew ? path->skew[step] : NULL;
        crossing_chance(
            terms, (diffusion){state_at(path, step), diffusion_end(path, step), path->variance[step], skew},
            chance);
        if (payoff->integers[0] >= 0) {
            const double *lot = spare_shocks(path, payoff->integers[0], step);
            EACH_LANE (i)
                chance[i] = normal_cdf(lot[i]) <= chance[i] ? 1 : 0;
        }
        if (terms.cash_at_hit != 0)
            early_payment_gain(terms, path, step, payoff->table, gain);
        EACH_LANE (i) {
            double crossed = ((after[i] <= terms.lower) | (after[i] >= terms.upper)) ? 1 : chance[i];
            value[i] += (1 - hit[i]) * mul_add(discount, crossed, gain[i]);
            hit[i] += (1 - hit[i]) * crossed;
        }
    }
    pay_barrier(terms, path, hit, value);
}

#endif
