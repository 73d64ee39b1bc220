/* The standard normal distribution. */
#ifndef MCX_NORMAL_H
#define MCX_NORMAL_H

#include "log.h"

MCX_INLINE double normal_density(double x) {
    return 0x1.9884533d43651p-2 * mcx_exp(-0.5 * x * x);
}

/* Phi(-z) exp(z^2 / 2), for z from 0 to 40. Beyond, where the tail underflows, it is at least finite. */
MCX_INLINE double tail_ratio(double z) {
    double t = 5 / (5 + z);
    return t * mills_polynomial(t - 0.5);
}

/* Phi(x), within (8 + x^2) ULP: rounding x^2 costs that much in the far tail. */
MCX_INLINE double normal_cdf(double x) {
    double tail = mcx_exp(-0.5 * x * x) * tail_ratio(fabs(x));
    return x > 0 ? 1 - tail : tail;
}

/* Phi^-1 of a row of p in (0, 1), within 8 ULP. The change of variable is from Giles, "Approximating the
 * erfinv function" (2011); it leaves one lane in a thousand to the second pass. `p` and `x` must be different
 * rows. */
static void normal_quantiles(const double *p, double *x) {
    mcx_row w;
    uint64_t in_tail = 0;
    EACH_LANE (i) {
        w[i] = -mcx_log(4 * p[i] * (1 - p[i]));
        in_tail |= as_bits(6.25 - w[i]);
    }
    EACH_LANE (i)
        x[i] = (2 * p[i] - 1) * quantile_centre_polynomial(w[i] - 3.125);
    if (!(in_tail >> 63))
        return;
    EACH_LANE (i) {
        double far = at_least(w[i], 6.25);
        double size = sqrt(far) * quantile_tail_polynomial(mcx_log(far) - 4.25);
        x[i] = w[i] > 6.25 ? (p[i] < 0.5 ? -size : size) : x[i];
    }
}

#endif
