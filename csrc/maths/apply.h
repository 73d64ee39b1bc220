/* The vector functions over arrays of any length, for the toolkit and the tests. */
#ifndef MCX_APPLY_H
#define MCX_APPLY_H

#include "../kernels.h"
#include "normal.h"
#include "sincos.h"

static void apply_to_row(int function, const double *x, double *y) {
    switch (function) {
    case MCX_EXP:
        EACH_LANE (i)
            y[i] = mcx_exp(x[i]);
        break;
    case MCX_LOG:
        EACH_LANE (i)
            y[i] = mcx_log(x[i]);
        break;
    case MCX_QUICK_EXP: {
        uint64_t strays[MCX_LANES] = {0};
        fill_row(y, 0);
        add_exponentials(y, 1, x, strays);
        if (any_strayed(strays))
            fill_row(y, NAN);
        break;
    }
    case MCX_SIN:
        EACH_LANE (i)
            y[i] = sin_pi(x[i]);
        break;
    case MCX_COS:
        EACH_LANE (i)
            y[i] = cos_pi(x[i]);
        break;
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
