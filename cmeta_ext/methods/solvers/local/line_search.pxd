# Chooses step lengths from the merits seen along a direction, by parabolas.

from libc.math cimport INFINITY, NAN, isfinite

cdef enum:
    MOST_TRIALS = 12


cdef struct Samples:
    # In order of length. The first is the start, whose slope is known.
    double* lengths
    double* merits
    Py_ssize_t count


cdef inline void insert_sample(Samples line, double length, double merit) noexcept nogil:
    """There must be room. The caller counts the sample."""
    cdef Py_ssize_t at = line.count
    while at > 1 and line.lengths[at - 1] > length:
        line.lengths[at], line.merits[at] = line.lengths[at - 1], line.merits[at - 1]
        at -= 1
    line.lengths[at], line.merits[at] = length, merit


cdef inline double shorter_length(Samples line, double slope) noexcept nogil:
    """For a line on which no sample is below the start."""
    cdef double length = line.lengths[1], rise = line.merits[1] - line.merits[0] - slope * length
    cdef double share = -0.5 * slope * length / rise if rise < INFINITY else 0.3
    return length * (min(max(share, 0.05), 0.5) if share > 0 else 0.1)


cdef inline double better_length(Samples line, double slope, double worth) noexcept nogil:
    """A length that promises to add the share `worth` to the gain so far, or else NaN."""
    cdef const double* x = line.lengths
    cdef const double* y = line.merits
    cdef Py_ssize_t best = 1, middle, k
    cdef double curvature, left, shift
    for k in range(2, line.count):
        if y[k] < y[best]:
            best = k
    if line.count == 2:
        curvature = ((y[1] - y[0]) / x[1] - slope) / x[1]
        slope += 2.0 * curvature * x[1]
    else:
        middle = min(best, line.count - 2)
        left = (y[middle] - y[middle - 1]) / (x[middle] - x[middle - 1])
        curvature = (y[middle + 1] - y[middle]) / (x[middle + 1] - x[middle]) - left
        curvature /= x[middle + 1] - x[middle - 1]
        slope = left + curvature * (2.0 * x[best] - x[middle] - x[middle - 1])
    if not isfinite(curvature):
        return NAN
    shift = -0.5 * slope / curvature if curvature > 0 else INFINITY
    shift = min(max(shift, -0.9 * x[best]), (9.0 if curvature > 0 else 3.0) * x[best])
    if -shift * (slope + curvature * shift) > worth * (y[0] - y[best]):
        return x[best] + shift
    return NAN
