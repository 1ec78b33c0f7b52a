# The classic test functions. Each takes n coordinates of a tile of points, and
# the constants `c` that cmeta.problems computes for it.

from libc.math cimport INFINITY, M_E, M_PI

from cmeta_ext.simd.maths cimport exp, exp_scaled, power, split_exponent, whole_power
from cmeta_ext.simd.trig cimport cos_turns, sin
from cmeta_ext.simd.vector cimport (
    absolute, both, equal, floor, fma, less, less_equal, mask, maximum, minimum,
    nearest, not_all, splat, sqrt, vec, where,
)


cdef inline vec square(vec x) noexcept nogil:
    return x * x


cdef inline vec sphere(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    # Two sums, so that each addition need not wait for the last.
    cdef vec even = splat(0.0), odd = splat(0.0)
    cdef Py_ssize_t i
    for i in range(0, n - 1, 2):
        even = fma(x[i], x[i], even)
        odd = fma(x[i + 1], x[i + 1], odd)
    if n & 1:
        even = fma(x[n - 1], x[n - 1], even)
    return even + odd


cdef inline vec weighted_squares(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    """Elliptic, bent cigar, discus and sum of squares differ only in their weights."""
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = fma(c[i] * x[i], x[i], total)
    return total


cdef inline vec product_of_sizes(const vec* x, Py_ssize_t n) noexcept nogil:
    """The product of |x|, with the exponent kept apart so that only the result can overflow."""
    cdef vec mantissa = splat(1.0), doublings = splat(0.0), least = splat(INFINITY)
    cdef vec size, exponent
    cdef mask tiny
    cdef Py_ssize_t i
    for i in range(n):
        size = absolute(x[i])
        least = minimum(size, least)
        tiny = less(size, 1.0)
        size = size * where(tiny, 18446744073709551616.0, 0.25)
        mantissa = split_exponent(mantissa * size, &exponent)
        doublings = doublings + (exponent + where(tiny, -64.0, 2.0))
    return where(equal(least, 0.0), 0.0, mantissa * exp_scaled(splat(0.0), doublings))


cdef inline vec schwefel_2_22(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), product = splat(1.0), least = splat(1.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total + absolute(x[i])
        product = product * absolute(x[i])
        least = minimum(product, least)
    cdef mask in_range = both(less(1e-300, least), less(product, INFINITY))
    if not_all(in_range):
        product = where(in_range, product, product_of_sizes(x, n))
    return total + product


cdef inline vec schwefel_1_2(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), running = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        running = running + x[i]
        total = fma(running, running, total)
    return total


cdef inline vec schwefel_2_21(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec largest = splat(0.0), total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        largest = maximum(absolute(x[i]), largest)
        total = total + absolute(x[i])
    return where(equal(total, total), largest, total)  # a maximum alone would hide NaN


cdef inline vec valley(vec a, vec b) noexcept nogil:
    cdef vec wall = fma(a, a, -b)
    return fma(100.0 * wall, wall, square(a - 1.0))


cdef inline vec rosenbrock(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n - 1):
        total = total + valley(x[i], x[i + 1])
    return total


cdef inline vec round_half_up(vec x) noexcept nogil:
    # floor(x + 0.5) would round the largest double below 0.5 up.
    cdef vec whole = floor(x)
    return whole + where(less_equal(0.5, x - whole), 1.0, 0.0)


cdef inline vec step(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total + square(round_half_up(x[i]))
    return total


cdef inline vec step_smooth(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total + square(x[i] + 0.5)
    return total


cdef inline vec weighted_quartics(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = fma(c[i], square(square(x[i])), total)
    return total


cdef inline vec schwefel_term(vec x) noexcept nogil:
    return x * sin(sqrt(absolute(x)))


cdef inline vec schwefel_2_26(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total - schwefel_term(x[i])
    return total


cdef inline vec schwefel_2_26_wrapped(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total - schwefel_term(fma(nearest(x[i] / splat(1000.0)), -1000.0, x[i]))
    return total


cdef inline vec rastrigin_term(vec x) noexcept nogil:
    # In this order the term is exactly 0 near the origin, as in the published results.
    return fma(cos_turns(x), -10.0, x * x) + 10.0


cdef inline vec rastrigin(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total + rastrigin_term(x[i])
    return total


cdef inline vec rastrigin_noncontinuous(
    const vec* x, Py_ssize_t n, const double* c
) noexcept nogil:
    cdef vec total = splat(0.0), size
    cdef Py_ssize_t i
    for i in range(n):
        size = absolute(x[i])  # the term is even, so rounding up is rounding away from 0
        size = where(less(size, 0.5), size, 0.5 * round_half_up(2.0 * size))
        total = total + rastrigin_term(size)
    return total


cdef inline vec ackley(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec squares = splat(0.0), cosines = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        squares = fma(x[i], x[i], squares)
        cosines = cosines + cos_turns(x[i])
    # Grouped so that the value at the origin is exactly 0.
    cdef vec funnel = 1.0 - exp(-0.2 * sqrt(squares / splat(<double>n)))
    cdef vec ripple = 1.0 - exp(cosines / splat(<double>n) - 1.0)
    return fma(20.0, funnel, M_E * ripple)


cdef inline vec griewank(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    """c[i] is 1 / (2 pi sqrt(i + 1))."""
    cdef vec squares = splat(0.0), product = splat(1.0)
    cdef Py_ssize_t i
    for i in range(n):
        squares = fma(x[i], x[i], squares)
        product = product * cos_turns(c[i] * x[i])
    return (squares / splat(4000.0) - product) + 1.0


cdef inline vec sin_squared(vec radians) noexcept nogil:
    return square(sin(radians))


cdef inline vec penalty(const vec* x, Py_ssize_t n, double edge) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        total = total + square(square(maximum(0.0, absolute(x[i]) - edge)))
    return 100.0 * total


cdef inline vec penalized_1(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec y = fma(x[0] + 1.0, 0.25, 1.0), following
    cdef vec total = 10.0 * sin_squared(M_PI * y)
    cdef Py_ssize_t i
    for i in range(1, n):
        following = fma(x[i] + 1.0, 0.25, 1.0)
        total = fma(square(y - 1.0), fma(10.0, sin_squared(M_PI * following), 1.0), total)
        y = following
    return fma(M_PI / n, total + square(y - 1.0), penalty(x, n, 10.0))


cdef inline vec levy_13(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = sin_squared(3.0 * M_PI * x[0])
    cdef Py_ssize_t i
    for i in range(n - 1):
        total = fma(square(x[i] - 1.0), 1.0 + sin_squared(3.0 * M_PI * x[i + 1]), total)
    return fma(square(x[n - 1] - 1.0), 1.0 + sin_squared(2.0 * M_PI * x[n - 1]), total)


cdef inline vec penalized_2(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return fma(0.1, levy_13(x, n, c), penalty(x, n, 5.0))


cdef inline vec rising_powers(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    """c[0] is the first coordinate's power."""
    cdef vec total = splat(0.0)
    cdef Py_ssize_t i, first = <Py_ssize_t>c[0]
    for i in range(n):
        total = total + whole_power(absolute(x[i]), first + i)
    return total


cdef inline vec chung_reynolds(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return square(sphere(x, n, c))


cdef inline vec csendes(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), sixth
    cdef Py_ssize_t i
    for i in range(n):
        sixth = square(x[i] * x[i] * x[i])
        # Where the term is 0 anyway, 1 / x may overflow and its sine be NaN.
        total = fma(sixth, 2.0 + sin(splat(1.0) / where(equal(sixth, 0.0), 1.0, x[i])), total)
    return total


cdef inline vec pathological(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), wave, damping
    cdef Py_ssize_t i
    for i in range(n - 1):
        wave = sin_squared(sqrt(fma(100.0 * x[i], x[i], square(x[i + 1]))))
        damping = fma(0.001, square(square(x[i] - x[i + 1])), 1.0)
        total = total + (0.5 + (wave - 0.5) / damping)
    return total


cdef inline vec xin_she_yang_2(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec sizes = splat(0.0), sines = splat(0.0)
    cdef Py_ssize_t i
    for i in range(n):
        sizes = sizes + absolute(x[i])
        sines = sines + sin(square(x[i]))
    return sizes * exp(-sines)


cdef inline vec brown(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec total = splat(0.0), a, b
    cdef Py_ssize_t i
    for i in range(n - 1):
        a = square(x[i])
        b = square(x[i + 1])
        total = total + (power(a, b + 1.0) + power(b, a + 1.0))
    return total


cdef inline vec bowl(const vec* x) noexcept nogil:
    return fma(2.0 * x[1], x[1], square(x[0]))


cdef inline vec bohachevsky_1(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return bowl(x) - 0.3 * cos_turns(1.5 * x[0]) - 0.4 * cos_turns(2.0 * x[1]) + 0.7


cdef inline vec bohachevsky_2(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return bowl(x) - 0.3 * cos_turns(1.5 * x[0]) * cos_turns(2.0 * x[1]) + 0.3


cdef inline vec bohachevsky_3(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return bowl(x) - 0.3 * cos_turns(fma(1.5, x[0], 2.0 * x[1])) + 0.3


cdef inline vec booth(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return square(x[0] + 2.0 * x[1] - 7.0) + square(2.0 * x[0] + x[1] - 5.0)


cdef inline vec cube(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    return 100.0 * square(x[1] - x[0] * x[0] * x[0]) + square(1.0 - x[0])


cdef inline vec matyas(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    # As a sum of squares it cannot round to below 0 among the subnormals.
    return 0.25 * square(x[0] - x[1]) + 0.01 * square(x[0] + x[1])


cdef inline vec three_hump_camel(const vec* x, Py_ssize_t n, const double* c) noexcept nogil:
    cdef vec a2 = square(x[0])
    return a2 * (2.0 + a2 * (a2 / splat(6.0) - 1.05)) + x[1] * (x[0] + x[1])
