/* Exact steps of a squared Bessel process, from two normals and one gamma variate: Makarov and Glew, "Exact
 * simulation of Bessel diffusions" (2010). A power of the cev price is one, and so is Heston's variance. */
#ifndef MCX_BESSEL_H
#define MCX_BESSEL_H

#include "../maths/log.h"

/* The logarithm of a gamma law's quantile, at normal scores from -GAMMA_REACH to GAMMA_REACH.
 * _models/gamma.py fills it. */
enum { GAMMA_REACH = 9, GAMMA_DENSITY = 32 };
typedef double gamma_table[2 * GAMMA_REACH * GAMMA_DENSITY + 1];

/* By the cubic through the four nearest entries. */
static void gamma_variates(const double *table, const double *z, double *gamma) {
    const double farthest = GAMMA_REACH - 3.0 / GAMMA_DENSITY;
    mcx_row places;
    EACH_LANE (i)
        places[i] = (at_most(at_least(z[i], -farthest), farthest) + GAMMA_REACH) * GAMMA_DENSITY;
    EACH_LANE (i) {
        int k = (int)places[i];
        double t = places[i] - k;
        double before = table[k - 1], at = table[k], next = table[k + 1], after = table[k + 2];
        double bend = (2 - t) * (before - 2 * at + next) + (1 + t) * (at - 2 * next + after);
        gamma[i] = at + t * (next - at + (t - 1) * bend * (1.0 / 6));
    }
    EACH_LANE (i)
        gamma[i] = mcx_exp(gamma[i]);
}

/* Where a path ends that has not reached 0. `room` is its start less twice the gamma variate, and is negative
 * if it has. */
MCX_INLINE double bessel_end(double room, double along, double across) {
    double radius = sqrt(at_least(room, 0)) + along;
    return mul_add(radius, radius, across * across);
}

#endif
