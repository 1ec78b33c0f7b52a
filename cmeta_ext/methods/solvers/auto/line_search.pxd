# Global search along one line, from samples sorted by position: parabolic steps while they
# promise a gain, else STEP, which halves the interval where a better point would need the
# least curvature (Baudiš and Pošík, Global Line Search Algorithm Hybridized with Quadratic
# Interpolation and Its Extension to Separable Functions, 2015).

from libc.math cimport INFINITY, NAN, fabs, rint, sqrt
from libc.string cimport memmove


cdef struct Line:
    double* xs
    double* heights  # above the lowest sample
    Py_ssize_t count
    double step  # of a discrete variable, or 0


cdef inline double snapped(double x, double step) noexcept nogil:
    return rint(x / step) * step if step else x


cdef inline bint is_between(double x, double left, double right, double step) noexcept nogil:
    return left + 0.25 * step < x < right - 0.25 * step


cdef inline double parabolic_point(Line line, double least_gain) noexcept nogil:
    """The lowest vertex of a parabola through three neighbours, or NaN if none gains enough."""
    cdef const double* x = line.xs
    cdef const double* h = line.heights
    cdef double chosen = NAN, lowest = -least_gain, left, right, curvature, slope, vertex
    cdef Py_ssize_t i
    for i in range(1, line.count - 1):
        # At the ends the vertex may lie beside the middle sample though that is not lowest.
        if 1 < i < line.count - 2 and (h[i] > h[i - 1] or h[i] > h[i + 1]):
            continue
        left = (h[i] - h[i - 1]) / (x[i] - x[i - 1])
        right = (h[i + 1] - h[i]) / (x[i + 1] - x[i])
        curvature = (right - left) / (x[i + 1] - x[i - 1])
        slope = left + curvature * (x[i] - x[i - 1])
        if curvature > 0 and h[i] - 0.25 * slope * slope / curvature < lowest:
            vertex = snapped(x[i] - 0.5 * slope / curvature, line.step)
            if is_between(vertex, x[i - 1], x[i], line.step) or is_between(
                vertex, x[i], x[i + 1], line.step
            ):
                chosen, lowest = vertex, h[i] - 0.25 * slope * slope / curvature
    return chosen


cdef inline double easiest_point(Line line, double share) noexcept nogil:
    """A point at `share` of STEP's interval, or NaN if no interval can be split."""
    cdef const double* x = line.xs
    cdef double chosen = NAN, easiest = INFINITY, depth = 0.0, before, after, inner
    cdef Py_ssize_t i
    for i in range(line.count):
        depth += line.heights[i]
    depth = 1e-7 * depth / line.count + 1e-300  # how far below the lowest sample to aim
    after = sqrt(line.heights[0] + depth)
    for i in range(1, line.count):
        before, after = after, sqrt(line.heights[i] + depth)
        if before + after < easiest * (x[i] - x[i - 1]):
            inner = snapped((1.0 - share) * x[i - 1] + share * x[i], line.step)
            if is_between(inner, x[i - 1], x[i], line.step):
                chosen, easiest = inner, (before + after) / fabs(x[i] - x[i - 1])
    return chosen


cdef inline void add_sample(Line line, double x, double height) noexcept nogil:
    """The line must have room. The caller counts the sample."""
    cdef Py_ssize_t at = line.count, i
    while at > 0 and line.xs[at - 1] > x:
        at -= 1
    memmove(line.xs + at + 1, line.xs + at, (line.count - at) * sizeof(double))
    memmove(line.heights + at + 1, line.heights + at, (line.count - at) * sizeof(double))
    line.xs[at], line.heights[at] = x, height
    if height < 0:
        for i in range(line.count + 1):
            line.heights[i] -= height
