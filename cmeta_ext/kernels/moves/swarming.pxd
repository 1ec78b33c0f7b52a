# The steps that the swarm methods share, each for one point. Those that take the stream make
# their own draws: coordinate j comes from generator j % 8, whatever the width.
#
# Generators that have no lane in the last block of eight draw all the same, to keep in step.
# Each step has a `_part` for one vector, so that all but the last have a constant width.

from cmeta_ext.kernels.moves.box cimport clamp
from cmeta_ext.kernels.table cimport WIDEST, Acceleration, Stream
from cmeta_ext.simd.maths cimport bounded_exp
from cmeta_ext.simd.trig cimport cos_turns
from cmeta_ext.simd.vector cimport (
    LANES, absolute, as_vec, bits, equal, fma, less, load, load_part, maximum, minimum, splat,
    store, store_part, vec, where,
)
from cmeta_ext.simd.xoshiro cimport (
    Generators, load_generators, next_bits, next_one_to_two, store_generators,
)


# Two uniforms from one draw. Under the exponent of 2^20 the bits count in steps of 2^-32.

cdef inline vec high_uniform(bits random) noexcept nogil:
    return as_vec(random >> 32 | 0x4130000000000000ULL) - 1048576.0


cdef inline vec low_uniform(bits random) noexcept nogil:
    return as_vec(random & 0xFFFFFFFFULL | 0x4130000000000000ULL) - 1048576.0


cdef inline void pull_part(
    double* out, Py_ssize_t j, Py_ssize_t width, const double* x, vec weight,
    const double* a, const double* b,
) noexcept nogil:
    cdef vec gap = load_part(a + j, width) - load_part(b + j, width)
    store_part(out + j, fma(weight, gap, load_part(x + j, width)), width)


cdef inline void pull(
    double* out, Py_ssize_t dim, const double* x, double f, const double* weights,
    const double* a, const double* b,
) noexcept nogil:
    """x + f weights (a - b). `out` may be any of the four."""
    cdef Py_ssize_t j = 0
    while j + LANES <= dim:
        pull_part(out, j, LANES, x, f * load_part(weights + j, LANES), a, b)
        j += LANES
    if j < dim:
        pull_part(out, j, dim - j, x, f * load_part(weights + j, dim - j), a, b)


cdef inline vec next_between(Generators* g, double low, double high) noexcept nogil:
    return fma(next_one_to_two(g) - 1.0, high - low, low)


cdef inline void random_pull(
    double* out, Py_ssize_t dim, const double* x, double low, double high,
    const double* a, const double* b, Stream* random,
) noexcept nogil:
    """x + U(low, high) (a - b), with a draw for each coordinate. `out` may be any of the three."""
    cdef Generators g
    cdef Py_ssize_t group, j
    for group in range(WIDEST // LANES):
        load_generators(&g, random.words + group * LANES)
        j = group * LANES
        while j + LANES <= dim:
            pull_part(out, j, LANES, x, next_between(&g, low, high), a, b)
            j += WIDEST
        if j < dim:
            pull_part(out, j, dim - j, x, next_between(&g, low, high), a, b)
        elif j - group * LANES < dim:
            next_bits(&g)
        store_generators(random.words + group * LANES, &g)


cdef inline void accelerate_part(
    double* out, double* velocity, Py_ssize_t j, Py_ssize_t width, const double* x,
    const double* own_best, const Acceleration* a, bits draw,
) noexcept nogil:
    cdef vec here = load_part(x + j, width), limit = load_part(a.limits + j, width)
    cdef vec v = a.inertia * load_part(velocity + j, width)
    v = fma(a.c1 * high_uniform(draw), load_part(own_best + j, width) - here, v)
    v = fma(a.c2 * low_uniform(draw), load_part(a.best + j, width) - here, v)
    v = minimum(maximum(v, -limit), limit)
    # A particle at rest would otherwise keep a subnormal speed, which is slow.
    v = where(less(absolute(v), 1e-300), 0.0, v)
    cdef vec there = here + v
    cdef vec inside = clamp(there, a.box.lower + j, a.box.upper + j)
    store_part(velocity + j, where(equal(there, inside), v, a.rebound * v), width)
    store_part(out + j, inside, width)


cdef inline void accelerate(
    double* out, double* velocity, Py_ssize_t dim, const double* x, const double* own_best,
    const Acceleration* acceleration, Stream* random,
) noexcept nogil:
    """A particle's step: v = w v + c1 u (own best - x) + c2 u (best - x), limited; then x + v."""
    cdef Acceleration a = acceleration[0]  # a copy, which stores cannot alias
    cdef Generators g
    cdef Py_ssize_t group, j
    for group in range(WIDEST // LANES):
        load_generators(&g, random.words + group * LANES)
        j = group * LANES
        while j + LANES <= dim:
            accelerate_part(out, velocity, j, LANES, x, own_best, &a, next_bits(&g))
            j += WIDEST
        if j < dim:
            accelerate_part(out, velocity, j, dim - j, x, own_best, &a, next_bits(&g))
        elif j - group * LANES < dim:
            next_bits(&g)
        store_generators(random.words + group * LANES, &g)


cdef inline void encircle_part(
    double* out, Py_ssize_t j, Py_ssize_t width, Py_ssize_t dim, const double* x,
    const double* leaders, Py_ssize_t count, double share, double a, double c, Generators* g,
) noexcept nogil:
    cdef vec here = load_part(x + j, width), total = splat(0.0), leader, distance
    cdef bits draw
    cdef Py_ssize_t k
    for k in range(count):
        draw = next_bits(g)
        leader = load_part(leaders + k * dim + j, width)
        distance = absolute(fma(c * low_uniform(draw), leader, -here))
        total = total + fma(fma(high_uniform(draw), -a * c, a), distance, leader)
    store_part(out + j, share * total, width)


cdef inline void encircle(
    double* out, Py_ssize_t dim, const double* x, const double* leaders, Py_ssize_t count,
    double share, double a, double c, Stream* random,
) noexcept nogil:
    """`share` times the sum of L - a (c u - 1) |c u L - x| over the rows L of `leaders`."""
    cdef Generators g
    cdef Py_ssize_t group, j, _
    for group in range(WIDEST // LANES):
        load_generators(&g, random.words + group * LANES)
        j = group * LANES
        while j + LANES <= dim:
            encircle_part(out, j, LANES, dim, x, leaders, count, share, a, c, &g)
            j += WIDEST
        if j < dim:
            encircle_part(out, j, dim - j, dim, x, leaders, count, share, a, c, &g)
        elif j - group * LANES < dim:
            for _ in range(count):
                next_bits(&g)
        store_generators(random.words + group * LANES, &g)


cdef inline vec spiral(vec t, double b) noexcept nogil:
    return bounded_exp(b * t) * cos_turns(t)


cdef inline void spirals(
    double* out, Py_ssize_t dim, double low, double high, double b, Stream* random
) noexcept nogil:
    """exp(b t) cos(2 pi t), with t from U(low, high) for each coordinate."""
    cdef Generators g
    cdef Py_ssize_t group, j
    for group in range(WIDEST // LANES):
        load_generators(&g, random.words + group * LANES)
        j = group * LANES
        while j + LANES <= dim:
            store_part(out + j, spiral(next_between(&g, low, high), b), LANES)
            j += WIDEST
        if j < dim:
            store_part(out + j, spiral(next_between(&g, low, high), b), dim - j)
        elif j - group * LANES < dim:
            next_bits(&g)
        store_generators(random.words + group * LANES, &g)


cdef inline void stride_part(
    double* out, Py_ssize_t j, Py_ssize_t width, const double* start, double f,
    const double* weights, double c, const double* target, const double* x,
) noexcept nogil:
    cdef vec distance = absolute(fma(c, load_part(target + j, width), -load_part(x + j, width)))
    if weights != NULL:
        distance = distance * load_part(weights + j, width)
    store_part(out + j, fma(f, distance, load_part(start + j, width)), width)


cdef inline void stride(
    double* out, Py_ssize_t dim, const double* start, double f, const double* weights,
    double c, const double* target, const double* x,
) noexcept nogil:
    """start + f weights |c target - x|. `weights` may be NULL for ones."""
    cdef Py_ssize_t j = 0
    while j + LANES <= dim:
        stride_part(out, j, LANES, start, f, weights, c, target, x)
        j += LANES
    if j < dim:
        stride_part(out, j, dim - j, start, f, weights, c, target, x)


cdef inline void mix_part(
    double* out, Py_ssize_t j, Py_ssize_t width, double rate, const double* a, const double* b,
    Generators* g,
) noexcept nogil:
    cdef vec u = next_one_to_two(g) - 1.0
    cdef vec chosen = where(less(u, rate), load_part(a + j, width), load_part(b + j, width))
    store_part(out + j, chosen, width)


cdef inline void mix(
    double* out, Py_ssize_t dim, double rate, const double* a, const double* b, Stream* random
) noexcept nogil:
    """Each coordinate from a with the chance `rate`, else from b. `out` may be either."""
    cdef Generators g
    cdef Py_ssize_t group, j
    for group in range(WIDEST // LANES):
        load_generators(&g, random.words + group * LANES)
        j = group * LANES
        while j + LANES <= dim:
            mix_part(out, j, LANES, rate, a, b, &g)
            j += WIDEST
        if j < dim:
            mix_part(out, j, dim - j, rate, a, b, &g)
        elif j - group * LANES < dim:
            next_bits(&g)
        store_generators(random.words + group * LANES, &g)


cdef inline double squared_distance(
    const double* a, const double* b, Py_ssize_t dim
) noexcept nogil:
    """Eight partial sums at every width, so that the bits do not depend on it."""
    cdef double sums[WIDEST]
    cdef Py_ssize_t group, j
    cdef vec gap, total
    for group in range(WIDEST // LANES):
        total = splat(0.0)
        j = group * LANES
        while j + LANES <= dim:
            gap = load(a + j) - load(b + j)
            total = fma(gap, gap, total)
            j += WIDEST
        if j < dim:
            gap = load_part(a + j, dim - j) - load_part(b + j, dim - j)
            total = fma(gap, gap, total)
        store(&sums[group * LANES], total)
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
