cdef struct Summary:
    double value, error, skewness


cdef Summary summary_of(const double *means, Py_ssize_t stride, int count, int fitted) noexcept nogil
