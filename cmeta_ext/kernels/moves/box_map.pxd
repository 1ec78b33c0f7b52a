# A smooth map from the whole line onto a range: the identity inside, a parabola within a
# margin of each bound, and mirrored beyond. A sampler needs no repair behind it, and an
# optimum on a bound becomes an ordinary minimum (Hansen's box transformation in pycma).

from libc cimport math as libm

from cmeta_ext.kernels.moves.box cimport column_stride, next_column
from cmeta_ext.kernels.table cimport WIDEST, Box, fold_margin
from cmeta_ext.simd.vector cimport (
    LANES, absolute, both, equal, lanes_clear, less, less_equal, load, load_part, mask, not_all,
    store, store_part, vec, where,
)


cdef inline vec remainder(vec x, vec period) noexcept nogil:
    """fmod, for x of at least 0."""
    cdef double xs[WIDEST]
    cdef double periods[WIDEST]
    cdef Py_ssize_t lane
    if not_all(less(x, 2.0 * period)):
        store(xs, x)
        store(periods, period)
        for lane in range(LANES):
            xs[lane] = libm.fmod(xs[lane], periods[lane])
        return load(xs)
    return where(less(x, period), x, x - period)


cdef inline vec into_range(vec free, vec low, vec high) noexcept nogil:
    cdef vec margin = fold_margin() * high - fold_margin() * low
    cdef mask is_plain = both(less_equal(low + margin, free), less_equal(free, high - margin))
    if not lanes_clear(is_plain):
        return free
    cdef vec start = low - margin, end = high + margin, width = high - low + 2.0 * margin
    cdef mask is_near = both(less_equal(start, free), less_equal(free, end))
    cdef vec x = free
    if lanes_clear(is_near):
        x = remainder(absolute(free - start), 2.0 * width)
        x = where(is_near, free, end - absolute(x - width))
    cdef mask is_low = less(x, low + margin)
    cdef vec depth = where(is_low, x - start, end - x)
    cdef vec bend = depth * (depth / (4.0 * margin))
    x = where(is_low, low + bend, where(less(high - margin, x), high - bend, x))
    return where(is_plain, free, where(equal(margin, 0.0), low, x))


cdef inline void fold(const Box* box, double* points, Py_ssize_t rows) noexcept nogil:
    """Map each coordinate into its range."""
    cdef Box b = box[0]
    cdef Py_ssize_t at = 0, j = 0, end = rows * b.dim, stride = column_stride(LANES, b.dim), width
    cdef vec x
    while at < end:
        width = min(end - at, <Py_ssize_t>LANES)
        x = into_range(load_part(points + at, width), load(b.lower + j), load(b.upper + j))
        store_part(points + at, x, width)
        at += LANES
        j = next_column(j, stride, b.dim)
