/* The knots that follow the exercise boundary back from date to date. */
#ifndef MCX_BOUNDARY_H
#define MCX_BOUNDARY_H

#include "../compiler.h"

enum { MCX_BOUNDARY_PIECES = 3 };

/* For one date. Each knot is its scale times the next date's boundary, plus its shift, within the limits. */
typedef struct {
    double low, high, scales[MCX_BOUNDARY_PIECES + 1], shifts[MCX_BOUNDARY_PIECES + 1];
} mcx_boundary_guide;

/* `numbers` has three for each piece's ramp, then three for each piece's bowl. As in knots.py, a piece with
 * no width is always 0. */
MCX_INLINE void place_boundary_knots(const mcx_boundary_guide *guide, double boundary, double *numbers) {
    double knots[MCX_BOUNDARY_PIECES + 1];
    for (int n = 0; n <= MCX_BOUNDARY_PIECES; n++)
        knots[n] = fmin(fmax(guide->scales[n] * boundary + guide->shifts[n], guide->low), guide->high);
    for (int n = 0; n < MCX_BOUNDARY_PIECES; n++) {
        double *ramp = numbers + 3 * n, *bowl = ramp + 3 * MCX_BOUNDARY_PIECES;
        double width = knots[n + 1] - knots[n];
        ramp[0] = bowl[0] = width > 1e-9 * fabs(knots[n + 1]) + 1e-90 ? 1 / width : 0;
        ramp[1] = bowl[1] = -ramp[0] * knots[n];
    }
}

#endif
