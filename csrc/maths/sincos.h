#ifndef MCX_SINCOS_H
#define MCX_SINCOS_H

#include "polynomials.h"

/* The sine and cosine of pi x, for x from -1/2 to 1/2, each within 5e-16. Box and Muller need no other
 * angles, since a sign on the radius gives the other half of the circle. */
MCX_INLINE double sin_pi(double x) {
    return x * sin_ratio_polynomial(x * x);
}

MCX_INLINE double cos_pi(double x) {
    return cos_polynomial(x * x);
}

#endif
