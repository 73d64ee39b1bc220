/* Least squares from sums of products, so that any number of threads can share the paths. */
#ifndef MCX_LEAST_SQUARES_H
#define MCX_LEAST_SQUARES_H

#include "../lanes.h"

enum { TILE_ROWS = 4, TILE_COLUMNS = 2, TILE_LANES = 8 };

/* Sums of products of four columns with two others, kept in registers and added in one fixed order. */
static void multiply_tile(const double *x, const double *y, size_t length, double *products, size_t size) {
    double sums[TILE_ROWS][TILE_COLUMNS][TILE_LANES] = {{{0}}};
    for (size_t start = 0; start < length; start += TILE_LANES)
        for (size_t row = 0; row < TILE_ROWS; row++)
            for (size_t column = 0; column < TILE_COLUMNS; column++) {
                double *sum = sums[row][column];
                MCX_KEEP_LOOP for (size_t i = 0; i < TILE_LANES; i++) sum[i] =
                    mul_add(x[row * length + start + i], y[column * length + start + i], sum[i]);
            }
    for (size_t row = 0; row < TILE_ROWS; row++)
        for (size_t column = 0; column < TILE_COLUMNS; column++) {
            const double *s = sums[row][column];
            products[row * size + column] +=
                ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
        }
}

/* Adds to the lower triangle of `products`. There are `size` columns, a multiple of TILE_ROWS. */
static void add_products(const double *columns, size_t length, size_t size, double *products) {
    for (size_t row = 0; row < size; row += TILE_ROWS)
        for (size_t column = 0; column < row + TILE_ROWS; column += TILE_COLUMNS)
            multiply_tile(columns + row * length, columns + column * length, length,
                          products + row * size + column, size);
}

/* Regresses column `count` on those before it, and returns the sum of squares that is left. It overwrites
 * `products` with their Cholesky factor, the R of a QR decomposition. A column that the earlier ones explain,
 * to a share that does not depend on its scale, gets a coefficient of 0. */
static double solve_products(double *products, int size, int count, double *coefficients) {
    const double least_share = 1e-9;
    double left = 0;
    for (int m = 0; m <= count; m++) {
        double *row = products + m * size;
        left = row[m];
        for (int n = 0; n < m; n++) {
            const double *earlier = products + n * size;
            double sum = row[n];
            for (int k = 0; k < n; k++)
                sum -= row[k] * earlier[k];
            row[n] = earlier[n] > 0 ? sum / earlier[n] : 0;
            left -= row[n] * row[n];
        }
        row[m] = left > least_share * row[m] ? sqrt(left) : 0;
    }
    for (int m = count - 1; m >= 0; m--) {
        double sum = products[count * size + m], pivot = products[m * size + m];
        for (int n = m + 1; n < count; n++)
            sum -= products[n * size + m] * coefficients[n];
        coefficients[m] = pivot > 0 ? sum / pivot : 0;
    }
    return at_least(left, 0);
}

#endif
