# Drawing points in the box, and bringing points that are out of bounds back into it.
# A matrix is walked as one long row, so no lanes are lost at the ends of its rows.

from cmeta_ext.kernels.rng.sampling cimport uniforms
from cmeta_ext.kernels.table cimport BUFFERED, Box, Stream
from cmeta_ext.simd.vector cimport (
    LANES, both, first_lane, fma, lanes_clear, less_equal, load, load_part, maximum, minimum,
    store, store_part, vec,
)


cdef inline Py_ssize_t column_stride(Py_ssize_t step, Py_ssize_t dim) noexcept nogil:
    return step if dim > step else step % dim  # divisions are slow


cdef inline Py_ssize_t next_column(
    Py_ssize_t column, Py_ssize_t stride, Py_ssize_t dim
) noexcept nogil:
    """(column + stride) % dim, where both are below dim."""
    column += stride
    return column - dim if column >= dim else column


cdef inline vec clamp(vec x, const double* lower, const double* upper) noexcept nogil:
    return minimum(maximum(x, load(lower)), load(upper))


cdef inline void clip(const Box* box, double* points, Py_ssize_t rows) noexcept nogil:
    """Move each out-of-bounds coordinate to its nearest bound, and NaN to the lower one."""
    cdef Box b = box[0]
    cdef Py_ssize_t at = 0, j = 0, end = rows * b.dim, stride = column_stride(LANES, b.dim)
    cdef vec x, lower = load(b.lower), upper = load(b.upper)
    if b.is_cube:
        while at + LANES <= end:
            store(points + at, minimum(maximum(load(points + at), lower), upper))
            at += LANES
    while at + LANES <= end:
        store(points + at, clamp(load(points + at), b.lower + j, b.upper + j))
        at += LANES
        j = next_column(j, stride, b.dim)
    if at < end:
        x = clamp(load_part(points + at, end - at), b.lower + j, b.upper + j)
        store_part(points + at, x, end - at)


cdef inline int lanes_outside(vec x, vec lower, vec upper) noexcept nogil:
    """A bit for each lane that is out of bounds or NaN."""
    return lanes_clear(both(less_equal(lower, x), less_equal(x, upper)))


cdef inline bint contains(const Box* box, const double* point) noexcept nogil:
    cdef Py_ssize_t j = 0, width
    cdef int outside = 0
    cdef vec x
    while j < box.dim:
        width = min(box.dim - j, <Py_ssize_t>LANES)
        x = load_part(point + j, width)
        outside |= ((1 << width) - 1) & lanes_outside(x, load(box.lower + j), load(box.upper + j))
        j += LANES
    return outside == 0


cdef inline void scatter(
    const Box* box, Stream* random, double* out, Py_ssize_t rows
) noexcept nogil:
    """Uniform points."""
    cdef Box b = box[0]
    cdef Py_ssize_t at = 0, j = 0, end = rows * b.dim, stride = column_stride(LANES, b.dim), width
    cdef vec u, lower
    uniforms(random, out, end)
    while at < end:
        width = min(end - at, <Py_ssize_t>LANES)
        u = load_part(out + at, width)
        lower = load(b.lower + j)
        # upper - lower could overflow; this cannot.
        store_part(out + at, fma(u, load(b.upper + j), fma(-u, lower, lower)), width)
        at += LANES
        j = next_column(j, stride, b.dim)


cdef inline void redraw_lanes(
    int outside, const double* lower, const double* upper, Stream* random, double* x
) noexcept nogil:
    cdef double u
    cdef int lane
    while outside:
        lane = first_lane(outside)
        outside &= outside - 1
        if random.uniforms_left == 0:
            uniforms(random, random.uniforms, BUFFERED)
            random.uniforms_left = BUFFERED
        random.uniforms_left -= 1
        u = random.uniforms[random.uniforms_left]
        x[lane] = (1.0 - u) * lower[lane] + u * upper[lane]


cdef inline void redraw(
    const Box* box, Stream* random, double* points, Py_ssize_t rows
) noexcept nogil:
    """Draw each coordinate that is out of bounds or NaN anew, uniformly between its bounds."""
    cdef Box b = box[0]
    cdef Py_ssize_t at = 0, j = 0, end = rows * b.dim
    cdef Py_ssize_t stride = 0 if b.is_cube else column_stride(LANES, b.dim)
    cdef int outside
    while at + LANES <= end:
        outside = lanes_outside(load(points + at), load(b.lower + j), load(b.upper + j))
        redraw_lanes(outside, b.lower + j, b.upper + j, random, points + at)
        at += LANES
        j = next_column(j, stride, b.dim)
    if at < end:
        outside = lanes_outside(
            load_part(points + at, end - at), load(b.lower + j), load(b.upper + j)
        ) & ((1 << (end - at)) - 1)
        redraw_lanes(outside, b.lower + j, b.upper + j, random, points + at)
