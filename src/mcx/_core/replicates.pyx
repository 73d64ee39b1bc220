"""Estimates from the means of independent replicates. On a few dozen numbers, NumPy would cost more than the
simulation of a small trade."""

import numpy as np

from libc.math cimport fabs, sqrt

from mcx._core.kernels cimport MCX_COUNT, MCX_MEANS, MCX_PROBE_CUBES, MCX_PROBE_SQUARES

# No mean is known more closely than rounding allows, and only an exact one has no error at all.
cdef double rounding = 1e-14, tiny = 1e-300
ROUNDING, TINY = rounding, tiny
# A control is left out if, beside its size, it hardly varies, or if the others explain all but this share.
cdef double least_spread = 1e-10, least_novelty = 1e-11


cdef Summary summary_of(const double *means, Py_ssize_t stride, int count, int fitted) noexcept nogil:
    """`fitted` coefficients were taken from the means. The error errs on the high side by about as much as
    stopping on it, and the replicates' skew, would otherwise take from the interval's coverage."""
    cdef double value = 0, size = tiny, variance = 0, cubes = 0, gap
    cdef int n
    for n in range(count):
        value += means[n * stride]
    value /= count
    # Scaled, because the square of a price far out of the money can underflow.
    for n in range(count):
        size = max(size, fabs(means[n * stride] - value))
    for n in range(count):
        gap = (means[n * stride] - value) / size
        variance += gap * gap / count
        cubes += gap * gap * gap / count
    cdef double skewness = cubes / (variance * sqrt(variance) + tiny)
    cdef double caution = 1.08 + 0.06 * min(skewness * skewness, 4)
    cdef double error = size * sqrt(variance / (count - 1 - fitted)) * caution
    return Summary(value, max(error, rounding * fabs(value), tiny), skewness)


def summarise(means):
    """The mean, its error and the skewness, over the last axis."""
    means = np.ascontiguousarray(means, dtype=np.float64)
    cdef const double[:, ::1] rows = means.reshape(-1, means.shape[means.ndim - 1])
    cdef double[:, ::1] found = np.empty((3, rows.shape[0]))
    cdef Py_ssize_t row
    for row in range(rows.shape[0]):
        summary = summary_of(&rows[row, 0], 1, rows.shape[1], 0)
        found[0, row], found[1, row], found[2, row] = summary.value, summary.error, summary.skewness
    return tuple(found.base.reshape(3, *means.shape[:means.ndim - 1]))


def path_moments(const double[:, ::1] moments):
    """The first output's sums of squared and cubed deviations over all paths, with the replicates pooled."""
    cdef double mean = 0, squares = 0, cubes = 0, gap, count, own
    cdef Py_ssize_t n, replicates = moments.shape[0]
    for n in range(replicates):
        mean += moments[n, MCX_MEANS]
    for n in range(replicates):
        gap = moments[n, MCX_MEANS] - mean / replicates
        count, own = moments[n, MCX_COUNT], moments[n, MCX_PROBE_SQUARES]
        squares += own + count * gap * gap
        cubes += moments[n, MCX_PROBE_CUBES] + gap * (3 * own + count * gap * gap)
    return squares, cubes


cdef double dot(const double *a, const double *b, int count) noexcept nogil:
    cdef double total = 0
    for n in range(count):
        total += a[n] * b[n]
    return total


cdef void subtract(double *a, double multiple, const double *b, int count) noexcept nogil:
    for n in range(count):
        a[n] -= multiple * b[n]


def fit(const double[:, ::1] moments, int output, control_means=(), sizes=None, fixed=None):
    """An output's mean over the replicates, less what the next outputs' gaps from `control_means` explain.

    Their multiples are `fixed`, or else found by Gram and Schmidt's least squares. `sizes` are what the
    controls' rounding is relative to, if not their means. Returns the fields of `estimate.Fit`.
    """
    cdef int count = moments.shape[0], controls = len(control_means), width = count + 1 + controls
    if output < 0 or MCX_MEANS + output + controls >= moments.shape[1]:
        raise ValueError("these moments have no such outputs")
    # A row holds an output's deviations, its mean's gap, and how much of each control it has become.
    cdef double[:, ::1] rows = np.zeros((1 + controls, width))
    cdef double *target = &rows[0, 0]
    cdef double *row
    cdef double mean, norm, before, least, leverage = 0, spread = 0
    cdef int j, k, n, fitted = 0
    for j in range(1 + controls):
        mean = 0
        for n in range(count):
            mean += moments[n, MCX_MEANS + output + j]
        mean /= count
        for n in range(count):
            rows[j, n] = moments[n, MCX_MEANS + output + j] - mean
        rows[j, count] = mean - <double>control_means[j - 1] if j else mean
        rows[j, count + j] += j > 0
    for n in range(count):
        spread = max(spread, fabs(target[n]))
    for j in range(1, 1 + controls):
        row = &rows[j, 0]
        if fixed is not None:
            subtract(target, fixed, row, width)
            continue
        before = dot(row, row, count)
        for k in range(1, j):
            subtract(row, dot(row, &rows[k, 0], count), &rows[k, 0], width)
        least = least_spread * <double>(control_means if sizes is None else sizes)[j - 1]
        norm = dot(row, row, count)
        norm = 1 / sqrt(norm) if norm > max(least * least, least_novelty * before, tiny) else 0
        norm *= fitted < count - 2
        for n in range(width):
            row[n] *= norm
        subtract(target, dot(target, row, count), row, width)
        fitted += norm > 0
        leverage += row[count] * row[count]
    if controls:
        summary = summary_of(target, 1, count, fitted)
    else:
        summary = summary_of(&moments[0, MCX_MEANS + output], moments.shape[1], count, 0)
    cdef double error = max(summary.error * sqrt(1 + count * leverage), rounding * fabs(target[count]))
    coefficients = tuple([-target[count + j] for j in range(1, 1 + controls)])
    return target[count], error, summary.skewness, count - 1 - fitted, coefficients, spread
