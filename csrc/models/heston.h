/* Heston's model. The state is the logarithm of the price, the variance, and the variance held back if any
 * is. The first factors drive the variance; the last, unless all of it is held, is the price's own noise. */
#ifndef MCX_HESTON_H
#define MCX_HESTON_H

#include "../maths/normal.h"
#include "bessel.h"
#include "held.h"

/* A function of the variance at the start of the step. */
typedef struct {
    double constant, slope;
} affine;

MCX_INLINE double affine_at(affine f, double v) {
    return mul_add(f.slope, v, f.constant);
}

typedef struct {
    double carry, held;
    /* The step's integrated variance, and that of the price's own noise: each adds its weight times the next
     * variance. */
    affine total, own;
    double total_weight, own_weight;
    /* rho vol_of_vol span: the step's variance, regressed on the logarithm. */
    double skew;
} price_coefficients;

/* Ends a step whose variance is drawn, and whose logarithm has moved by what it shares with the variance. */
static void finish_price(const mcx_step *step) {
    price_coefficients c = *(const price_coefficients *)step->coefficients;
    const double *v = step->from[1], *next = step->to[1];
    mcx_row own;
    EACH_LANE (i) {
        step->to[0][i] += c.carry;
        own[i] = at_least(mul_add(c.own_weight, next[i], affine_at(c.own, v[i])), 0);
    }
    add_own_noise(step, c.held != 0, own);
    if (step->variance)
        EACH_LANE (i)
            step->variance[i] = mul_add(c.total_weight, next[i], affine_at(c.total, v[i]));
    if (step->skew)
        fill_row(step->skew, c.skew);
}

typedef struct {
    price_coefficients price;
    double vol_of_vol;
    /* The next variance's mean, and its variance over vol_of_vol^2. */
    affine mean, spread;
    /* What the logarithm gains for each vol_of_vol by which the next variance passes its mean. */
    double leverage;
} qe_coefficients;

/* The draw of the next variance. It adds `move` to the logarithm, whose exponential has a mean of 1. */
typedef struct {
    mcx_row variance, move;
    double *centre, *width;
} qe_draw;

/* A state that has these rows keeps each step's law, for payoffs/laplace.h. The quadratic law is that of
 * (sqrt(centre) + sqrt(width / 2) z)^2. The exponential one has a mean of -centre, and of width - centre
 * where it is not 0. */
enum { QE_CENTRE = 3, QE_WIDTH };

/* Andersen's switch between the two laws, on the next variance's variance over its squared mean. */
#define QE_SWITCH 1.5

/* The move for a next variance that is its mean plus vol_of_vol (cross z + curve (z^2 - 1)). */
static void move_with_variance(qe_coefficients c, const double *cross, const double *curve, const double *z,
                               double *move) {
    double widest = c.vol_of_vol * c.spread.slope / at_least(c.mean.slope, 1e-300);
    if (c.mean.slope > 0.5 && fabs(c.leverage) * widest < MOST_IN_SERIES) {
        EACH_LANE (i)
            move[i] = small_quadratic_move(c.leverage * cross[i], c.leverage * curve[i], z[i]);
        return;
    }
    EACH_LANE (i) {
        double leverage = at_most(c.leverage, MOST_SQUARE / at_least(curve[i], 1e-300));
        move[i] = quadratic_move(leverage * cross[i], leverage * curve[i], z[i]);
    }
}

/* The next variance is (sqrt(r) + vol_of_vol sqrt(a) z)^2, which holds even where vol_of_vol is 0. */
static void draw_quadratic(qe_coefficients c, const double *v, const double *z, qe_draw *draw) {
    double sigma = c.vol_of_vol, squared = sigma * sigma;
    double *r = draw->centre;
    mcx_row a, cross, curve;
    EACH_LANE (i) {
        double mean = affine_at(c.mean, v[i]);
        r[i] = sqrt(at_least(mul_add(-0.5 * squared, affine_at(c.spread, v[i]), mean * mean), 0));
    }
    /* The first form needs no division, but cancels when the variance hardly moves. */
    if (squared * c.spread.slope > 1e-5) {
        double inverse = 1 / squared;
        EACH_LANE (i)
            a[i] = at_least(affine_at(c.mean, v[i]) - r[i], 0) * inverse;
    } else {
        EACH_LANE (i)
            a[i] = 0.5 * affine_at(c.spread, v[i]) / at_least(affine_at(c.mean, v[i]) + r[i], 1e-300);
    }
    EACH_LANE (i) {
        cross[i] = 2 * sqrt(r[i] * a[i]);
        curve[i] = sigma * a[i];
        draw->width[i] = 2 * sigma * curve[i];
        draw->variance[i] = at_least(mul_add(sigma * z[i], mul_add(curve[i], z[i], cross[i]), r[i]), 0);
    }
    move_with_variance(c, cross, curve, z, draw->move);
}

/* Lists the lanes where the next variance is too wide for the quadratic law, and returns their count. */
static int list_near_zero(qe_coefficients c, const double *v, int *lanes) {
    double squared = c.vol_of_vol * c.vol_of_vol;
    mcx_row excess;
    uint64_t any = 0;
    int count = 0;
    EACH_LANE (i) {
        double mean = affine_at(c.mean, v[i]);
        excess[i] = QE_SWITCH * mean * mean - squared * affine_at(c.spread, v[i]);
        any |= as_bits(excess[i]);
    }
    if (any >> 63)
        for (int i = 0; i < MCX_LANES; i++) {
            lanes[count] = i;
            count += (int)(as_bits(excess[i]) >> 63);
        }
    return count;
}

/* Near 0 the next variance is 0 or exponential. Few lanes are there, so they are gathered and redrawn. */
static void redraw_exponential(qe_coefficients c, const double *v, const double *z, qe_draw *draw) {
    enum { BATCH = 8 };
    int lanes[MCX_LANES], count = list_near_zero(c, v, lanes), padded = (count + BATCH - 1) / BATCH * BATCH;
    if (!count)
        return;
    double squared = c.vol_of_vol * c.vol_of_vol, leverage = c.leverage / c.vol_of_vol;
    mcx_row start, tail, variance, move, centre, width;
    for (int n = 0; n < padded; n++) {
        int lane = lanes[n < count ? n : 0];
        start[n] = v[lane];
        tail[n] = -z[lane];
    }
    for (int n = 0; n < padded; n++)
        tail[n] = at_least(normal_cdf(tail[n]), 1e-300);
    for (int n = 0; n < padded; n++) {
        double mean = at_least(affine_at(c.mean, start[n]), 1e-300);
        double size = 0.5 * (mean + squared * affine_at(c.spread, start[n]) / mean);
        double positive = mean / size, gain = at_most(leverage * size, 2 * MOST_SQUARE);
        double exponential = mcx_log(at_least(positive / tail[n], 1));
        variance[n] = size * exponential;
        centre[n] = -mean;
        width[n] = size - mean;
        move[n] = gain * exponential - mcx_log(1 + positive * gain / (1 - gain));
    }
    for (int n = 0; n < count; n++) {
        draw->variance[lanes[n]] = variance[n];
        draw->move[lanes[n]] = move[n];
        draw->centre[lanes[n]] = centre[n];
        draw->width[lanes[n]] = width[n];
    }
}

/* Andersen, "Simple and efficient simulation of the Heston stochastic volatility model" (2008), with his
 * martingale correction. */
static void heston_qe_step(const mcx_step *step) {
    qe_coefficients c = *(const qe_coefficients *)step->coefficients;
    const double *v = step->from[1];
    bool kept = step->model->width > QE_WIDTH;
    mcx_row unused[2];
    qe_draw draw;
    draw.centre = kept ? step->to[QE_CENTRE] : unused[0];
    draw.width = kept ? step->to[QE_WIDTH] : unused[1];
    draw_quadratic(c, v, step->shocks, &draw);
    redraw_exponential(c, v, step->shocks, &draw);
    EACH_LANE (i) {
        step->to[0][i] = step->from[0][i] + draw.move[i];
        step->to[1][i] = draw.variance[i];
    }
    finish_price(step);
}

typedef struct {
    /* For the time to reach 0, and for where a path from 0 ends. */
    gamma_table descent, rebound;
} bessel_parameters;

typedef struct {
    price_coefficients price;
    /* The next variance is `unit` times a noncentral chi-square, whose noncentrality is `decay` v / `unit`.
     */
    double unit, decay;
    /* The logarithm gains `gain` times the next variance, less the logarithm of that gain's mean exponential.
     */
    double gain;
    affine compensation;
} bessel_coefficients;

/* The variance's exact law, where it can reach 0. A path that does so starts afresh for the rest of the step.
 */
static void heston_bessel_step(const mcx_step *step) {
    const bessel_parameters *p = (const bessel_parameters *)step->model->parameters;
    bessel_coefficients c = *(const bessel_coefficients *)step->coefficients;
    const double *v = step->from[1], *along = step->shocks, *across = shocks_of(step, 2);
    double to_units = c.decay / c.unit;
    mcx_row descent, rebound;
    gamma_variates(p->descent, shocks_of(step, 1), descent);
    gamma_variates(p->rebound, along, rebound);
    EACH_LANE (i) {
        double room = to_units * v[i] - 2 * descent[i];
        double afresh = -room / descent[i] * rebound[i];
        double next = c.unit * (room > 0 ? bessel_end(room, along[i], across[i]) : afresh);
        step->to[0][i] = step->from[0][i] + mul_add(c.gain, next, -affine_at(c.compensation, v[i]));
        step->to[1][i] = next;
    }
    finish_price(step);
}

typedef struct {
    double carry, held, vol_of_vol, rho, span;
    affine drift;
    /* vol_of_vol^2 span / 4 for Milstein, and 0 for Euler. */
    double correction;
} truncated_coefficients;

/* Full truncation (Lord, Koekkoek and van Dijk, 2010): the variance may go below 0, where it acts as 0. */
static void heston_truncated_step(const mcx_step *step) {
    truncated_coefficients c = *(const truncated_coefficients *)step->coefficients;
    const double *z = step->shocks;
    mcx_row total, own;
    EACH_LANE (i) {
        double v = at_least(step->from[1][i], 0);
        total[i] = v * c.span;
        double noise = sqrt(total[i]) * z[i], second_order = v > 0 ? c.correction * (z[i] * z[i] - 1) : 0;
        step->to[1][i] = step->from[1][i] + affine_at(c.drift, v) + c.vol_of_vol * noise + second_order;
        step->to[0][i] = step->from[0][i] + c.carry + c.rho * (noise - 0.5 * c.rho * total[i]);
        own[i] = (1 - c.rho * c.rho) * total[i];
    }
    add_own_noise(step, c.held != 0, own);
    if (step->variance)
        copy_row(step->variance, total);
}

#endif
