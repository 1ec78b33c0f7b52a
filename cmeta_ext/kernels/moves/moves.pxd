# The update rules that methods spend their time in.

from cmeta_ext.kernels.moves.box cimport column_stride, next_column
from cmeta_ext.kernels.table cimport WIDEST, Stream
from cmeta_ext.simd.vector cimport (
    LANES, absolute, as_vec, bits, count_of, fma, less, load, load_part, mask, store, store_part,
    vec, where,
)
from cmeta_ext.simd.xoshiro cimport Generators, load_generators, next_bits, store_generators


cdef inline vec random_wave(bits random) noexcept nogil:
    """The sine of a uniform angle, from the high 32 bits. The cosine has the same distribution."""
    # Under the exponent of 2^20 the bits count in steps of 2^-32.
    cdef vec t = as_vec(random >> 32 | 0x4130000000000000ULL) - 1048576.5
    cdef vec u = t * t
    # sin(pi t) within 3e-11, well below the step from one t to the next.
    cdef vec v = u * u
    cdef vec odd = fma(v, fma(v, -0.007028303855203096, -0.599252186531583), -5.167712764593)
    cdef vec even = fma(v, fma(v, 0.08205035020147247, 2.550163317938427), 3.141592653536132)
    return t * fma(u, odd, even)


cdef inline vec sine_cosine(vec x, vec best, double r1, Generators* g) noexcept nogil:
    # Random bits are half the cost of this step, so one draw serves both r2 and r3.
    cdef bits random = next_bits(g)
    cdef vec r3 = as_vec(random & 0xFFFFFFFFULL | 0x4140000000000000ULL) - 2097152.0
    return fma(random_wave(random), r1 * absolute(fma(r3, best, -x)), x)


cdef inline void sca_step(
    const double* positions, const double* best, double r1, Stream* random,
    double* out, Py_ssize_t rows, Py_ssize_t dim,
) noexcept nogil:
    """x + r1 sin(r2) |r3 best - x|, with r2 and r3 drawn for each coordinate.

    `out` may be `positions`, but may not overlap `best`.
    """
    # The end of `best` and then its start again, for the vectors that span two rows.
    cdef double seam[2 * WIDEST]
    cdef Py_ssize_t seam_start = max(dim - WIDEST, 0), j = seam_start, k
    for k in range(2 * WIDEST):
        seam[k] = best[j]
        j = 0 if j + 1 == dim else j + 1

    cdef Generators g
    cdef Py_ssize_t end = rows * dim, stride = column_stride(WIDEST, dim), group, at
    cdef vec b, x
    for group in range(WIDEST // LANES):
        load_generators(&g, random.words + group * LANES)
        at = group * LANES
        j = column_stride(at, dim)
        while at + LANES <= end:
            b = load(best + j if j < seam_start else &seam[j - seam_start])
            store(out + at, sine_cosine(load(positions + at), b, r1, &g))
            at += WIDEST
            j = next_column(j, stride, dim)
        if at < end:
            b = load(best + j if j < seam_start else &seam[j - seam_start])
            x = sine_cosine(load_part(positions + at, end - at), b, r1, &g)
            store_part(out + at, x, end - at)
        elif at - group * LANES < end:
            next_bits(&g)  # idle generators keep in step
        store_generators(random.words + group * LANES, &g)


cdef inline void move_part(
    double* out, Py_ssize_t j, Py_ssize_t width, double w, const double* x,
    double f, const double* a, const double* b,
) noexcept nogil:
    cdef vec difference = load_part(a + j, width) - load_part(b + j, width)
    store_part(out + j, fma(f, difference, w * load_part(x + j, width)), width)


cdef inline void move(
    double* out, Py_ssize_t dim, double w, const double* x,
    double f, const double* a, const double* b,
) noexcept nogil:
    """w x + f (a - b) for one point. `out` may be any of the three."""
    cdef Py_ssize_t j = 0
    while j + LANES <= dim:
        move_part(out, j, LANES, w, x, f, a, b)
        j += LANES
    if j < dim:
        move_part(out, j, dim - j, w, x, f, a, b)


cdef inline void future_part(
    double* out, Py_ssize_t j, Py_ssize_t width, const double* x, double swing,
    const double* pivot, double f, const double* a, double g, const double* b,
) noexcept nogil:
    cdef vec s = load_part(x + j, width)
    s = s + swing * absolute(load_part(pivot + j, width) - s)
    cdef vec pulled = fma(f, load_part(a + j, width) - s, s)
    store_part(out + j, fma(g, load_part(b + j, width) - s, pulled), width)


cdef inline void future_move(
    double* out, Py_ssize_t dim, const double* x, double swing, const double* pivot,
    double f, const double* a, double g, const double* b,
) noexcept nogil:
    """s + f (a - s) + g (b - s), where s = x + swing |pivot - x|."""
    cdef Py_ssize_t j = 0
    while j + LANES <= dim:
        future_part(out, j, LANES, x, swing, pivot, f, a, g, b)
        j += LANES
    if j < dim:
        future_part(out, j, dim - j, x, swing, pivot, f, a, g, b)


cdef inline Py_ssize_t trial_part(
    double* out, Py_ssize_t j, Py_ssize_t width, const double* x, double pull, const double* p,
    double f, const double* a, const double* b, double rate,
) noexcept nogil:
    cdef vec parent = load_part(x + j, width)
    cdef vec pulled = fma(pull, load_part(p + j, width) - parent, parent)
    cdef vec difference = load_part(a + j, width) - load_part(b + j, width)
    # Written so that the zeros of unused lanes never cross.
    cdef mask crosses = less(1.0 - rate, load_part(out + j, width))
    store_part(out + j, where(crosses, fma(f, difference, pulled), parent), width)
    return count_of(crosses)


cdef inline Py_ssize_t differential_trial(
    double* out, Py_ssize_t dim, const double* x, double pull, const double* p,
    double f, const double* a, const double* b, double rate,
) noexcept nogil:
    """Cross x with the mutant x + pull (p - x) + f (a - b), and count the crossed coordinates.

    `out` comes in holding a uniform draw for each coordinate. One above 1 always crosses.
    """
    cdef Py_ssize_t j = 0, crossed = 0
    while j + LANES <= dim:
        crossed += trial_part(out, j, LANES, x, pull, p, f, a, b, rate)
        j += LANES
    if j < dim:
        crossed += trial_part(out, j, dim - j, x, pull, p, f, a, b, rate)
    return crossed
