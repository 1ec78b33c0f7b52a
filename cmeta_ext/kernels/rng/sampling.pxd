# Random numbers in bulk.

from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, log, sin, tgamma

from cmeta_ext.kernels.table cimport WIDEST, Stream
from cmeta_ext.simd.maths cimport bounded_exp, log_of_normal
from cmeta_ext.simd.trig cimport cos_of_half_turn, sin_of_half_turn, sin_pi_unsigned
from cmeta_ext.simd.vector cimport (
    LANES, absolute, flip_sign, fma, load, sqrt, store, store_part, vec,
)
from cmeta_ext.simd.xoshiro cimport (
    Generators, load_generators, next_one_to_two, store_generators,
)


cdef inline void store_below(double* out, Py_ssize_t at, vec v, Py_ssize_t end) noexcept nogil:
    """Store those lanes of v that fall before out[end]."""
    if at + LANES <= end:
        store(out + at, v)
    elif at < end:
        store_part(out + at, v, end - at)


cdef inline void uniforms(Stream* random, double* out, Py_ssize_t count) noexcept nogil:
    """Multiples of 2^-52 in [0, 1)."""
    cdef Generators g
    cdef Py_ssize_t group, lane, block
    for group in range(WIDEST // LANES):
        lane = group * LANES
        load_generators(&g, random.words + lane)
        for block in range(0, count, 8):
            store_below(out, block + lane, next_one_to_two(&g) - 1.0, count)
        store_generators(random.words + lane, &g)


cdef inline void normals(Stream* random, double* out, Py_ssize_t count) noexcept nogil:
    """Standard normals by the Box-Muller transform, which has no branch to split the lanes."""
    cdef Generators g
    cdef Py_ssize_t group, lane, block
    cdef vec radius, angle
    for group in range(WIDEST // LANES):
        lane = group * LANES
        load_generators(&g, random.words + lane)
        for block in range(0, count, 16):
            radius = sqrt(-2.0 * log_of_normal(2.0 - next_one_to_two(&g)))
            angle = next_one_to_two(&g) - 1.5
            store_below(out, block + lane, radius * cos_of_half_turn(angle), count)
            store_below(out, block + lane + WIDEST, radius * sin_of_half_turn(angle), count)
        store_generators(random.words + lane, &g)


cdef inline void normal_pairs(
    Stream* random, double* a, double* b_squared, Py_ssize_t count
) noexcept nogil:
    """Box-Muller for a normal, and the square of another that is never 0. Fills whole blocks."""
    cdef Generators g
    cdef Py_ssize_t group, lane, block
    cdef vec radius_squared, angle, s
    for group in range(WIDEST // LANES):
        lane = group * LANES
        load_generators(&g, random.words + lane)
        for block in range(0, count, 8):
            # Half a step keeps both draws off the ends of their ranges.
            radius_squared = -2.0 * log_of_normal(next_one_to_two(&g) - (1.0 - 0.5 * DBL_EPSILON))
            angle = (next_one_to_two(&g) - 1.5) + 0.5 * DBL_EPSILON
            s = sin_pi_unsigned(angle)
            store(b_squared + block + lane, radius_squared * (s * s))
            store(a + block + lane, flip_sign(sqrt(radius_squared * absolute(fma(s, s, -1.0))), s))
        store_generators(random.words + lane, &g)


cdef inline void levy(Stream* random, double beta, double* out, Py_ssize_t count) noexcept nogil:
    """Mantegna's steps, sigma a / |b|^(1 / beta) with normal a and b."""
    cdef double log_sigma = log(
        tgamma(1.0 + beta) * sin(0.5 * M_PI * beta)
        / (tgamma(0.5 + 0.5 * beta) * beta * 2.0 ** (0.5 * beta - 0.5))
    ) / beta
    cdef double a[256]
    cdef double b_squared[256]
    cdef Py_ssize_t first, chunk, block
    cdef vec size
    # Short passes over a chunk overlap better than one long chain for each vector.
    for first in range(0, count, 256):
        chunk = min(count - first, 256)
        normal_pairs(random, a, b_squared, chunk)
        for block in range((chunk + LANES - 1) // LANES):
            store(&b_squared[block * LANES], log_of_normal(load(&b_squared[block * LANES])))
        for block in range((chunk + LANES - 1) // LANES):
            size = bounded_exp(fma(load(&b_squared[block * LANES]), -0.5 / beta, log_sigma))
            store_below(out + first, block * LANES, load(&a[block * LANES]) * size, chunk)
