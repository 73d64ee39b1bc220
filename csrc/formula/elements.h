/* Excel's arithmetic. Its error values are NaN here, and an overflow is one too, never an infinity. */
#ifndef MCX_FORMULA_ELEMENTS_H
#define MCX_FORMULA_ELEMENTS_H

#include "../maths/log.h"
#include "program.h"

/* x, or NaN if x is infinite. */
MCX_INLINE double finite_or_error(double x) {
    return x + (x - x);
}

/* x, or NaN if either operand is. */
MCX_INLINE double unless_error(double x, double a, double b) {
    return x + ((a - a) + (b - b));
}

/* Unlike ?: this loads both values first, which leaves the loop without a branch. */
MCX_INLINE double either(bool first, double a, double b) {
    return first ? a : b;
}

/* Excel compares about 15 digits, so that 0.1 + 0.2 = 0.3. */
MCX_INLINE double comparison_margin(double a) {
    return 0x1p-48 * fabs(a);
}

MCX_INLINE bool excel_equal(double a, double b) {
    return fabs(a - b) <= comparison_margin(a);
}

MCX_INLINE double excel_ln(double x) {
    bool tiny = x < DBL_MIN;
    double logarithm = mcx_log(tiny ? x * 0x1p64 : x) - (tiny ? 64 * (MCX_LN2_HIGH + MCX_LN2_LOW) : 0);
    return x > 0 ? logarithm : NAN;
}

/* Whole exponents below 64 are taken by squaring, so that 10^6 is exact. Others give NaN. */
MCX_INLINE void small_whole_power(const double *base, const double *exponent, double *y) {
    mcx_row left;
    EACH_LANE (i) {
        left[i] = fabs(exponent[i]);
        y[i] = 1;
    }
    for (int bit = 32; bit; bit /= 2)
        EACH_LANE (i) {
            y[i] *= y[i] * either(left[i] >= bit, base[i], 1);
            left[i] -= either(left[i] >= bit, bit, 0);
        }
    EACH_LANE (i)
        y[i] = unless_error(either(left[i] == 0, either(exponent[i] < 0, 1 / y[i], y[i]), NAN), base[i], 0);
}

/* A negative base may have a whole exponent or, as in Excel, be under an odd root. 0^0 is an error. */
static double power_of_nonpositive(double base, double exponent) {
    if (base == 0)
        return exponent > 0 ? 0 : NAN;
    double root = round(1 / exponent);
    if (fabs(fmod(root, 2)) == 1 && excel_equal(root, 1 / exponent))
        return -pow(-base, exponent);
    return pow(base, exponent);
}

static void excel_power(const double *base, const double *exponent, double *y) {
    mcx_row awkward;
    small_whole_power(base, exponent, y);
    EACH_LANE (i) {
        y[i] = finite_or_error(either(y[i] == y[i], y[i], mcx_exp(exponent[i] * excel_ln(base[i]))));
        awkward[i] = either(base[i] == 0, 1, either(y[i] == y[i], 0, either(base[i] < 0, 1, 0)));
    }
    if (row_sum(awkward) > 0)
        for (int i = 0; i < MCX_LANES; i++)
            if (awkward[i] != 0)
                y[i] = finite_or_error(power_of_nonpositive(base[i], exponent[i]));
}

/* One element of an instruction that works element by element. */
static void compute_element(int op, const double *a, const double *b, const double *c, double *y) {
#define EACH_LANE_IS(value)                                                                                  \
    EACH_LANE (i)                                                                                            \
        y[i] = (value);                                                                                      \
    break

    switch (op) {
    case OP_ADD:
        EACH_LANE_IS(finite_or_error(a[i] + b[i]));
    case OP_SUBTRACT:
        EACH_LANE_IS(finite_or_error(a[i] - b[i]));
    case OP_MULTIPLY:
        EACH_LANE_IS(finite_or_error(a[i] * b[i]));
    case OP_DIVIDE:
        EACH_LANE_IS(finite_or_error(a[i] / b[i]));
    case OP_LARGER:
        EACH_LANE_IS(unless_error(at_least(a[i], b[i]), a[i], b[i]));
    case OP_SMALLER:
        EACH_LANE_IS(unless_error(at_most(a[i], b[i]), a[i], b[i]));
    case OP_EQUAL:
        EACH_LANE_IS(unless_error(excel_equal(a[i], b[i]) ? 1.0 : 0.0, a[i], b[i]));
    case OP_UNEQUAL:
        EACH_LANE_IS(unless_error(excel_equal(a[i], b[i]) ? 0.0 : 1.0, a[i], b[i]));
    case OP_LESS:
        EACH_LANE_IS(unless_error(b[i] - a[i] > comparison_margin(a[i]) ? 1.0 : 0.0, a[i], b[i]));
    case OP_AT_MOST:
        EACH_LANE_IS(unless_error(a[i] - b[i] > comparison_margin(a[i]) ? 0.0 : 1.0, a[i], b[i]));
    case OP_ABS:
        EACH_LANE_IS(fabs(a[i]));
    case OP_EXP:
        EACH_LANE_IS(finite_or_error(mcx_exp(a[i])));
    case OP_LN:
        EACH_LANE_IS(excel_ln(a[i]));
    case OP_SQRT:
        EACH_LANE_IS(sqrt(a[i]));
    case OP_IS_NUMBER:
        EACH_LANE_IS(a[i] == a[i] ? 1.0 : 0.0);
    case OP_IF:
        EACH_LANE_IS(unless_error(either(a[i] != 0, b[i], c[i]), a[i], 0));
    case OP_IFERROR:
        EACH_LANE_IS(either(a[i] == a[i], a[i], b[i]));
    default:
        excel_power(a, b, y);
    }
#undef EACH_LANE_IS
}

#endif
