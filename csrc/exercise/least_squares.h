/* Least squares from sums of products, so that any number of threads can share the paths. */
#ifndef MCX_LEAST_SQUARES_H
#define MCX_LEAST_SQUARES_H

#include "sizes.h"

enum { COLUMN_LENGTH = MCX_BATCH * MCX_LANES, TILE_ROWS = 4, TILE_COLUMNS = 2, TILE_LANES = 8 };

/* Sums of products of four columns with two others, added in one fixed order. With the lanes as the outermost
 * loop, the sums stay in vector registers. */
static void multiply_tile(const double *x, const double *y, double *products, size_t size) {
    double sums[TILE_ROWS][TILE_COLUMNS][TILE_LANES];
    MCX_INDEPENDENT for (int i = 0; i < TILE_LANES; i++) {
        double sum[TILE_ROWS][TILE_COLUMNS] = {{0}};
        for (int start = 0; start < COLUMN_LENGTH; start += TILE_LANES)
            for (int row = 0; row < TILE_ROWS; row++)
                for (int column = 0; column < TILE_COLUMNS; column++)
                    sum[row][column] = mul_add(x[row * COLUMN_LENGTH + start + i],
                                               y[column * COLUMN_LENGTH + start + i], sum[row][column]);
        for (int row = 0; row < TILE_ROWS; row++)
            for (int column = 0; column < TILE_COLUMNS; column++)
                sums[row][column][i] = sum[row][column];
    }
    for (size_t row = 0; row < TILE_ROWS; row++)
        for (size_t column = 0; column < TILE_COLUMNS; column++) {
            const double *s = sums[row][column];
            products[row * size + column] +=
                ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
        }
}

/* Adds to the lower triangle of `products`. There are `size` columns, a multiple of TILE_ROWS. */
static void add_products(const double *columns, size_t size, double *products) {
    for (size_t row = 0; row < size; row += TILE_ROWS)
        for (size_t column = 0; column < row + TILE_ROWS; column += TILE_COLUMNS)
            multiply_tile(columns + row * COLUMN_LENGTH, columns + column * COLUMN_LENGTH,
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
