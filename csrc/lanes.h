/* A block is MCX_LANES paths side by side. Loops over them have a fixed length, so compilers vectorise them.
 */
#ifndef MCX_LANES_H
#define MCX_LANES_H

#include "compiler.h"

enum { MCX_LANE_BITS = 6, MCX_LANES = 1 << MCX_LANE_BITS };

/* One number for each path of a block. */
typedef double mcx_row[MCX_LANES];

/* The body may touch only its own lane of any row, which lets the compiler skip its tests for overlap. */
#define EACH_LANE(lane) MCX_INDEPENDENT for (int lane = 0; lane < MCX_LANES; lane++)

/* Unlike fmax and fmin these are one instruction. A NaN in `x` comes through. */
MCX_INLINE double at_least(double x, double floor) {
    return floor > x ? floor : x;
}

MCX_INLINE double at_most(double x, double cap) {
    return cap < x ? cap : x;
}

MCX_INLINE void fill_row(double *row, double value) {
    EACH_LANE (i)
        row[i] = value;
}

MCX_INLINE void copy_row(double *to, const double *from) {
    EACH_LANE (i)
        to[i] = from[i];
}

MCX_INLINE void add_row(double *to, const double *from) {
    EACH_LANE (i)
        to[i] += from[i];
}

/* The weighted sum of `count` rows that lie `stride` doubles apart. */
MCX_INLINE void combine_rows(double *to, const double *weights, const double *rows, size_t stride,
                             int count) {
    mcx_row sum = {0};
    for (int n = 0; n < count; n++, rows += stride)
        if (weights[n] != 0)
            EACH_LANE (i)
                sum[i] = mul_add(weights[n], rows[i], sum[i]);
    copy_row(to, sum);
}

/* Adds in one fixed order, whatever the width of the vectors. */
MCX_INLINE double row_sum(const double *row) {
    double part[8] = {0};
    for (int i = 0; i < MCX_LANES; i += 8)
        for (int j = 0; j < 8; j++)
            part[j] += row[i + j];
    return ((part[0] + part[4]) + (part[2] + part[6])) + ((part[1] + part[5]) + (part[3] + part[7]));
}

#endif
