/* The vector functions over arrays of any length, for the toolkit and the tests. */
#ifndef MCX_APPLY_H
#define MCX_APPLY_H

#include "../kernels.h"
#include "normal.h"
#include "sincos.h"

static void apply_to_row(int function, const double *x, double *y) {
    mcx_row other;
    switch (function) {
    case MCX_EXP:
        EACH_LANE (i)
            y[i] = mcx_exp(x[i]);
        break;
    case MCX_LOG:
        EACH_LANE (i)
            y[i] = mcx_log(x[i]);
        break;
    case MCX_SIN:
    case MCX_COS: {
        double *sine = function == MCX_SIN ? y : other, *cosine = function == MCX_SIN ? other : y;
        EACH_LANE (i)
            mcx_sincos(x[i], &sine[i], &cosine[i]);
        break;
    }
    case MCX_NORMAL_CDF:
        EACH_LANE (i)
            y[i] = normal_cdf(x[i]);
        break;
    default:
        normal_quantiles(x, y);
    }
}

static void apply(int function, const double *x, double *y, size_t count) {
    for (size_t done = 0; done < count; done += MCX_LANES) {
        size_t bytes = (count - done < MCX_LANES ? count - done : MCX_LANES) * sizeof(double);
        mcx_row in, out;
        fill_row(in, 0.5);
        memcpy(in, x + done, bytes);
        apply_to_row(function, in, out);
        memcpy(y + done, out, bytes);
    }
}

#endif
