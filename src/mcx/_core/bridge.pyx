"""Lays out the Brownian bridge that csrc/sampling/bridge.h follows. `clock` is the variance at each node."""

import numpy as np

from libc.math cimport sqrt
from libc.stdint cimport int32_t


def bisections(int steps):
    """The spans that are cut, coarsest first, as rows of (low, middle, high)."""
    cdef int32_t[:, ::1] spans = np.empty((steps - 1, 3), np.int32)
    cdef int count = steps > 1, n, side
    if count:
        spans[0, 0], spans[0, 2] = 0, steps
    for n in range(steps - 1):
        spans[n, 1] = (spans[n, 0] + spans[n, 2]) // 2
        for side in range(2):
            if spans[n, side + 1] - spans[n, side] > 1:
                spans[count, 0], spans[count, 2] = spans[n, side], spans[n, side + 1]
                count += 1
    return spans.base


cdef int add_splits(const double *clock, int low, int high, int32_t *rows, double *weights) noexcept:
    """Returns how many numbers it added to each array."""
    if high - low < 2:
        return 0
    cdef int middle = (low + high) // 2
    cdef double span = clock[high] - clock[low]
    cdef double share = (clock[middle] - clock[low]) / span if span > 0 else 1
    rows[0], rows[1], weights[0], weights[1] = low, middle, sqrt(share), sqrt(1 - share)
    cdef int added = 2 + add_splits(clock, low, middle, rows + 2, weights + 2)
    return added + add_splits(clock, middle, high, rows + added, weights + added)


def splits(const double[::1] clock):
    """The rows and weights of the splits: depth first, so that the rows being split stay in the cache."""
    cdef int steps = clock.shape[0] - 1
    cdef int32_t[::1] rows = np.empty(2 * (steps - 1), np.int32)
    cdef double[::1] weights = np.empty(2 * (steps - 1))
    if steps > 1:
        add_splits(&clock[0], 0, steps, &rows[0], &weights[0])
    return rows.base, weights.base


def overlaps(const double[::1] clock, const int32_t[:, ::1] spans):
    """The products of the shapes added to the path: a ramp by the first coordinate, a tent by each span's."""
    cdef int count = 1 + spans.shape[0], last = clock.shape[0] - 1, m, n, node
    cdef double[:, ::1] shapes = np.zeros((count, last + 1)), products = np.zeros((count, count))
    cdef double low, middle, high, height, total
    for node in range(last + 1):
        shapes[0, node] = clock[node] / sqrt(clock[last])
    for m in range(1, count):
        low, middle, high = clock[spans[m - 1, 0]], clock[spans[m - 1, 1]], clock[spans[m - 1, 2]]
        if not low < middle < high:
            continue
        height = sqrt((middle - low) * (high - middle) / (high - low))
        for node in range(spans[m - 1, 0], spans[m - 1, 2]):
            total = min((clock[node] - low) / (middle - low), (high - clock[node]) / (high - middle))
            shapes[m, node] = height * total
    for m in range(count):
        for n in range(m + 1):
            total = 0
            for node in range(spans[m - 1, 0] if m else 0, spans[m - 1, 2] if m else last + 1):
                total += shapes[m, node] * shapes[n, node]
            products[m, n] = products[n, m] = total
    return products.base


def coordinates_of(construction, shocks):
    """The coordinates that the construction turns into these normals, which are shaped (steps, factors)."""
    cdef double[:, ::1] rows = np.array(shocks.T, dtype=np.float64, order="C")
    cdef const int32_t[::1] pairs = np.asarray(construction.split_rows, np.int32)
    cdef const double[::1] weights = np.asarray(construction.split_weights, np.float64)
    cdef Py_ssize_t factor, n
    cdef double left, right
    if (rows.shape[0], rows.shape[1]) != (construction.factors, construction.steps):
        raise ValueError("the normals do not fit the construction")
    for factor in range(rows.shape[0]):
        # Each split is its own inverse.
        for n in range(pairs.shape[0] - 2, -1, -2):
            left, right = rows[factor, pairs[n]], rows[factor, pairs[n + 1]]
            rows[factor, pairs[n]] = weights[n] * left + weights[n + 1] * right
            rows[factor, pairs[n + 1]] = weights[n + 1] * left - weights[n] * right
    found, mixed = rows.base, construction.mix_rows
    if len(mixed):
        found[:, mixed] = found[:, mixed] @ construction.mix.reshape(len(mixed), -1)
    return found.take(construction.order)
