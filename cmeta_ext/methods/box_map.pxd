# A smooth map from the whole line onto a range: the identity inside, a parabola within a
# margin of each bound, and mirrored beyond. A sampler needs no repair behind it, and an
# optimum on a bound becomes an ordinary minimum (Hansen's box transformation in pycma).

from libc.math cimport fabs, fmod, sqrt


cdef inline double margin_of(double low, double high) noexcept nogil:
    return 0.03 * high - 0.03 * low


cdef inline double into_range(double free, double low, double high) noexcept nogil:
    cdef double margin = margin_of(low, high), width, depth
    if low + margin <= free <= high - margin:
        return free
    if margin == 0:
        return low
    width = high - low + 2.0 * margin
    if not low - margin <= free <= high + margin:
        depth = fabs(free - (low - margin))
        if not depth < 2.0 * width:  # fmod is slow even when it has nothing to do
            depth = fmod(depth, 2.0 * width)
        free = high + margin - fabs(depth - width)
    if free < low + margin:
        depth = free - (low - margin)
        return low + depth * (depth / (4.0 * margin))
    if free > high - margin:
        depth = (high + margin) - free
        return high - depth * (depth / (4.0 * margin))
    return free


cdef inline double out_of_range(double x, double low, double high) noexcept nogil:
    """A number that `into_range` takes to x."""
    cdef double margin = margin_of(low, high)
    if x < low + margin:
        return low - margin + 2.0 * sqrt(margin) * sqrt(x - low)
    if x > high - margin:
        return high + margin - 2.0 * sqrt(margin) * sqrt(high - x)
    return x
