/* The instructions that run over a whole array. */
#ifndef MCX_FORMULA_ARRAYS_H
#define MCX_FORMULA_ARRAYS_H

#include "elements.h"

typedef struct {
    const double *first;
    ptrdiff_t stride; /* in numbers, from one element to the next */
    bool shared;      /* an element is one number for all lanes */
} formula_array;

/* Element k as a row of lanes, which is made in `spare` if need be. */
MCX_INLINE const double *element_row(formula_array array, int k, double *spare) {
    const double *element = array.first + k * array.stride;
    if (!array.shared)
        return element;
    fill_row(spare, *element);
    return spare;
}

MCX_INLINE double element_in_lane(formula_array array, int k, int lane) {
    return array.first[k * array.stride + (array.shared ? 0 : lane)];
}

static void reduce_array(int op, formula_array array, int length, double *y) {
    mcx_row spare, total;
    copy_row(total, element_row(array, 0, spare));
    for (int k = 1; k < length; k++) {
        const double *x = element_row(array, k, spare);
        if (op == OP_SUM)
            EACH_LANE (i)
                total[i] += x[i];
        else if (op == OP_PRODUCT)
            EACH_LANE (i)
                total[i] *= x[i];
        else if (op == OP_MAX)
            EACH_LANE (i)
                total[i] = at_least(total[i], x[i]) + (x[i] - x[i]);
        else
            EACH_LANE (i)
                total[i] = at_most(total[i], x[i]) + (x[i] - x[i]);
    }
    EACH_LANE (i)
        y[i] = finite_or_error(total[i]);
}

static void index_array(formula_array array, int length, const double *position, double *y) {
    for (int i = 0; i < MCX_LANES; i++) {
        double nudged = position[i] + 1e-9; /* so that 0.3 / 0.1 is 3 */
        y[i] = nudged >= 1 && nudged < length + 1 ? element_in_lane(array, (int)nudged - 1, i) : NAN;
    }
}

static void match_exact(formula_array array, int length, const double *sought, double *y) {
    mcx_row spare;
    fill_row(y, NAN);
    for (int k = length - 1; k >= 0; k--) {
        const double *x = element_row(array, k, spare);
        EACH_LANE (i)
            y[i] = either(excel_equal(sought[i], x[i]), k + 1, y[i]);
    }
}

/* The last position whose value is at most `sought`. Like Excel it bisects, and passes over errors. */
static double bisect_lane(formula_array array, int length, double sought, int lane) {
    double found = NAN;
    int low = 0, high = length - 1;
    while (low <= high) {
        int middle = (low + high) / 2, k = middle;
        while (k < high && isnan(element_in_lane(array, k, lane)))
            k++;
        double x = element_in_lane(array, k, lane);
        if (excel_equal(sought, x)) {
            while (k < high && excel_equal(sought, element_in_lane(array, k + 1, lane)))
                k++;
            return k + 1;
        }
        if (x < sought) {
            found = k + 1;
            low = k + 1;
        } else {
            high = middle - 1;
        }
    }
    return found;
}

static void match_sorted(formula_array array, int length, const double *sought, double *y) {
    for (int i = 0; i < MCX_LANES; i++)
        y[i] = bisect_lane(array, length, sought[i], i);
}

static void simple_return(formula_array array, int k, const double *today, double *y) {
    mcx_row spare[2];
    const double *now = element_row(array, k, spare[0]);
    const double *before = k ? element_row(array, k - 1, spare[1]) : today;
    EACH_LANE (i)
        y[i] = finite_or_error(now[i] / before[i] - 1);
}

#endif
