# The basic functions of CEC2014, CEC2017 and CEC2022 that classic.pxd lacks, as
# the organisers' code defines them. z is already shifted, scaled and rotated.

from libc.math cimport M_1_PI

from cmeta_ext.kernels.functions.classic cimport sphere, square, valley
from cmeta_ext.simd.maths cimport exp, log, power
from cmeta_ext.simd.trig cimport sin_pi_unsigned, sin_turns
from cmeta_ext.simd.vector cimport (
    absolute, flip_sign, floor, fma, less, maximum, minimum, nearest, splat, sqrt, vec, where,
)


cdef inline vec zakharov(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    """c[i] is (i + 1) / 2."""
    cdef vec squares = splat(0.0), t = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        squares = fma(z[i], z[i], squares)
        t = fma(c[i], z[i], t)
    return squares + square(t) + square(square(t))


cdef inline vec centred_rosenbrock(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n - 1):
        total = total + valley(z[i] + 1.0, z[i + 1] + 1.0)
    return total


cdef inline vec sum_of_ripples(const vec* z, Py_ssize_t n) noexcept nogil:
    """The sum of sin^2(pi z), which is (1 - cos(2 pi z)) / 2."""
    cdef vec total = splat(0.0), s
    cdef Py_ssize_t i
    for i in range(n):
        s = sin_pi_unsigned(z[i])
        total = fma(s, s, total)
    return total


cdef inline vec cec_rastrigin(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    # Cheaper than the classic form, whose rounding near 0 the suite's bias would hide anyway.
    cdef vec squares = splat(0.0), ripples = splat(0.0), s
    cdef Py_ssize_t i
    for i in range(n):
        s = sin_pi_unsigned(z[i])
        ripples = fma(s, s, ripples)
        squares = fma(z[i], z[i], squares)
    return fma(20.0, ripples, squares)


cdef inline vec weierstrass(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    # With s = 2 sin(pi 3^k z), term k and its share of the constant are 2^-k s^2 / 2, and
    # the next s is s (3 - s^2). That loses digits, so every seventh s is a true sine.
    cdef vec s[3]
    cdef vec sums[3]
    cdef vec total = splat(0.0), t
    cdef Py_ssize_t i, run, _
    cdef double weight
    for i in range(n):
        s[0] = 2.0 * sin_pi_unsigned(z[i])
        s[1] = 2.0 * sin_pi_unsigned(2187.0 * z[i])
        s[2] = 2.0 * sin_pi_unsigned(4782969.0 * z[i])
        for run in range(3):
            sums[run] = splat(3.0 * (1.0 - 1.0 / 128.0))  # cancels the 3 in each t
        weight = -0.5
        for _ in range(7):
            for run in range(3):
                t = fma(-s[run], s[run], 3.0)
                sums[run] = fma(weight, t, sums[run])
                s[run] = s[run] * t
            weight *= 0.5
        total = total + fma(fma(sums[2], 1.0 / 128.0, sums[1]), 1.0 / 128.0, sums[0])
    return total


cdef inline vec modified_schwefel(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec waves = splat(0.0), excess = splat(0.0), u, a, beyond, folded, r
    cdef Py_ssize_t i
    for i in range(n):
        u = z[i] + 420.9687462275036
        a = absolute(u)
        beyond = maximum(0.0, a - 500.0)
        folded = absolute(fma(floor(a * 0.002), 500.0, 500.0 - a))  # 500 - a mod 500
        r = where(less(500.0, a), folded, a)
        # Each term takes its own constant, which keeps the sum small near the optimum.
        waves = waves + fma(
            flip_sign(r, u), sin_turns(sqrt(r) * (-0.5 * M_1_PI)), 418.9828872724338
        )
        excess = fma(beyond, beyond, excess)
    return fma(excess, 1e-4 / n, waves)


cdef inline vec katsuura(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    """c[0] is 10 / n^1.2."""
    # Two neighbouring terms of the inner sum make min(d, 1/4), where d is the first's distance.
    cdef vec product = splat(1.0), inner, scaled
    cdef Py_ssize_t i, _
    cdef double weight
    for i in range(n):
        inner = splat(0.0)
        weight = 1.0
        for _ in range(16):
            scaled = z[i] * (2.0 / weight)
            inner = fma(weight, minimum(0.25, absolute(scaled - nearest(scaled))), inner)
            weight *= 0.25
        product = product * fma(<double>(i + 1), inner, 1.0)
    return (power(product, splat(c[0])) - 1.0) * (10.0 / (n * n))


cdef inline vec cat_and_bat(const vec* z, Py_ssize_t n, vec* q, vec* t) noexcept nogil:
    """The sums q and t of HappyCat and HGBat, and the part that both add."""
    cdef vec squares = splat(0.0), total = splat(0.0), u
    cdef Py_ssize_t i
    for i in range(n):
        u = z[i] - 1.0
        squares = fma(u, u, squares)
        total = total + u
    q[0] = squares
    t[0] = total
    return fma(0.5, squares, total) / splat(<double>n) + 0.5


cdef inline vec happy_cat(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec q, t
    cdef vec slope = cat_and_bat(z, n, &q, &t)
    return sqrt(sqrt(absolute(q - <double>n))) + slope


cdef inline vec hgbat(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec q, t
    cdef vec slope = cat_and_bat(z, n, &q, &t)
    return sqrt(absolute((q - t) * (q + t))) + slope


cdef inline vec griewank_rosenbrock(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), previous = z[n - 1] + 1.0, u, r
    cdef Py_ssize_t i
    for i in range(n):
        u = z[i] + 1.0
        r = valley(previous, u)
        total = total + fma(r * 0.000125, r, square(sin_pi_unsigned(r * (0.5 * M_1_PI))))
        previous = u
    return 2.0 * total  # 1 - cos r is 2 sin^2(r / 2)


cdef inline vec schaffer_f6(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), previous = square(z[n - 1]), q, s
    cdef Py_ssize_t i
    for i in range(n):
        q = previous + square(z[i])
        s = sin_pi_unsigned(sqrt(q) * M_1_PI)
        total = total + fma(s, s, -0.5) / square(fma(0.001, q, 1.0))
        previous = square(z[i])
    return total + 0.5 * n


cdef inline vec schaffer_f7(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), q, root, s
    cdef Py_ssize_t i
    for i in range(n - 1):
        q = fma(z[i], z[i], square(z[i + 1]))
        root = exp(0.05 * log(q))  # r^0.1, whose fifth power is sqrt(r)
        s = sin_pi_unsigned(square(root) * (50.0 * M_1_PI))
        total = fma(root * square(square(root)), fma(s, s, 1.0), total)
    return square(total / splat(n - 1.0))


cdef inline vec levy(const vec* z, Py_ssize_t n, const double* c) noexcept nogil:
    """Written in v = w - 1 = (z - c[0]) / 4."""
    cdef vec v = 0.25 * (z[0] - c[0])
    cdef vec total = square(sin_pi_unsigned(v))
    cdef Py_ssize_t i
    for i in range(1, n):
        total = fma(square(v), fma(10.0, square(sin_pi_unsigned(v + M_1_PI)), 1.0), total)
        v = 0.25 * (z[i] - c[0])
    return fma(square(v), 1.0 + square(sin_pi_unsigned(2.0 * v)), total)


cdef inline vec lunacek(const vec* z, Py_ssize_t both, const double* c) noexcept nogil:
    """z holds t and then y, the argument of the cosines. c holds s and 2.5 - mu."""
    cdef Py_ssize_t i, n = both // 2
    cdef vec second = splat(0.0)
    for i in range(n):
        second = second + square(z[i] + c[1])
    cdef vec funnel = minimum(sphere(z, n, c), fma(c[0], second, <double>n))
    return fma(20.0, sum_of_ripples(z + n, n), funnel)
