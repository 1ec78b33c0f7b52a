# The sizes of the variables, as a good point suggests them.

from libc.math cimport fabs

from cmeta_ext.kernels.table cimport Box


cdef inline double half_range(const Box* box, Py_ssize_t j) noexcept nogil:
    return 0.5 * box.upper[j] - 0.5 * box.lower[j]


cdef inline double typical_share(const Box* box, const double* point) noexcept nogil:
    """The mean size of the point's coordinates, in half ranges. At most 1."""
    cdef double total = 0.0
    cdef Py_ssize_t count = 0, j
    for j in range(box.dim):
        if half_range(box, j) > 0:
            total += min(fabs(point[j]) / half_range(box, j), 1.0)
            count += 1
    return total / count if count else 1.0


cdef inline bint is_wide_box(const Box* box, const double* best) noexcept nogil:
    """Whether the bounds say little about the scale, as ends of 1e6 do for values near 1."""
    return typical_share(box, best) < 0.02


cdef inline void scales_at(
    const Box* box, const double* point, const double* steps, double floor, double* out
) noexcept nogil:
    """Each coordinate's own size, within its range.

    One may be near 0 by chance, so none is below `floor` times what the others suggest.
    """
    cdef double share = typical_share(box, point), half, least
    cdef Py_ssize_t j
    for j in range(box.dim):
        half = half_range(box, j)
        least = floor * max(share * half, 0.1 * min(half, 1.0))
        out[j] = min(max(fabs(point[j]), least, 2.0 * steps[j]), half)
