# How far one point is from meeting its constraints. Each constraint is added in turn.

from libc.math cimport INFINITY, fabs


cdef struct Violation:
    double total  # the sum of what is beyond the tolerances; 0 for a feasible point
    double largest  # with no tolerance: a result's maxcv


cdef inline void add_inequality(Violation* violation, double excess) noexcept nogil:
    """For excess <= 0. NaN is as far from that as can be."""
    if not excess <= 0:
        excess = excess if excess > 0 else INFINITY
        violation.total += excess
        violation.largest = max(violation.largest, excess)


cdef inline void add_equality(
    Violation* violation, double residual, double tolerance
) noexcept nogil:
    add_inequality(violation, fabs(residual) - tolerance)
    if fabs(residual) > violation.largest:
        violation.largest = fabs(residual)
