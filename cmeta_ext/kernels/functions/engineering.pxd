# The engineering design problems. Each returns its objective at x, and writes its
# constraints to g, feasible where <= 0. They have too few variables to gain from vectors.

from libc.math cimport M_PI, M_SQRT1_2, M_SQRT2, acos, asin, cbrt, fabs, pow, sqrt


cdef inline double square(double x) noexcept nogil:
    return x * x


cdef inline double cube(double x) noexcept nogil:
    return x * x * x


cdef inline double spring(const double* x, double* g) noexcept nogil:
    cdef double d = x[0], coil = x[1], turns = x[2]
    g[0] = 1 - cube(coil) * turns / (71785 * square(d * d))
    # +inf where d = coil.
    g[1] = coil * (4 * coil - d) / (12566 * cube(d) * (coil - d)) + 1 / (5108 * d * d) - 1
    g[2] = 1 - 140.45 * d / (coil * coil * turns)
    g[3] = (d + coil) / 1.5 - 1
    return (turns + 2) * coil * d * d


cdef inline double pressure_vessel(const double* x, double* g) noexcept nogil:
    cdef double shell = x[0], head = x[1], r = x[2], length = x[3]
    g[0] = 0.0193 * r - shell
    g[1] = 0.00954 * r - head
    g[2] = -M_PI * square(r) * length - 4.0 / 3.0 * M_PI * cube(r) + 1296000
    g[3] = length - 240
    return (
        0.6224 * shell * r * length + 1.7781 * head * r * r
        + 3.1661 * shell * shell * length + 19.84 * shell * shell * r
    )


cdef inline double weld(
    const double* x, double* g, double divisor, double deflection
) noexcept nogil:
    """The variants differ in the divisor of l^2 in the polar moment, and in the deflection."""
    cdef double h = x[0], length = x[1], t = x[2], b = x[3]
    cdef double radius = sqrt(square(length) / 4 + square((h + t) / 2))
    cdef double moment = 2 * M_SQRT2 * h * length * (square(length) / divisor + square((h + t) / 2))
    cdef double direct = 6000 / (M_SQRT2 * h * length)
    cdef double torsion = 6000 * (14 + length / 2) * radius / moment
    cdef double bar = 0.04811 * t * b * (14 + length)
    cdef double buckling = 4.013 * 30e6 * t * cube(b) / (6 * 196) * (1 - t / 28 * sqrt(30 / 48.0))
    g[0] = sqrt(square(direct) + direct * torsion * length / radius + square(torsion)) - 13600
    g[1] = 6 * 6000 * 14 / (b * t * t) - 30000
    g[2] = h - b
    g[3] = 0.10471 * h * h + bar - 5
    g[4] = 0.125 - h
    g[5] = deflection * 6000 * 2744 / (30e6 * b) - 0.25
    g[6] = 6000 - buckling
    return 1.10471 * h * h * length + bar


cdef inline double welded_beam(const double* x, double* g) noexcept nogil:
    return weld(x, g, 12, 4 / cube(x[2]))


cdef inline double welded_beam_j4(const double* x, double* g) noexcept nogil:
    return weld(x, g, 4, 6 / square(x[2]))


cdef inline double rolling_bearing(const double* x, double* g) noexcept nogil:
    """The load capacity, which is to be maximised."""
    cdef double pitch = x[0], ball = x[1], balls = x[2], inner = x[3], outer = x[4]
    cdef double gamma = ball / pitch
    cdef double q = 1.04 * pow((1 - gamma) / (1 + gamma), 1.72) * pow(
        inner * (2 * outer - 1) / (outer * (2 * inner - 1)), 0.41
    )
    cdef double factor = (
        37.91 * pow(1 + pow(q, 10.0 / 3.0), -0.3) * pow(gamma, 0.3) * pow(1 - gamma, 1.39)
        / cbrt(1 + gamma) * pow(2 * inner / (2 * inner - 1), 0.41)
    )
    cdef double angle = 2 * M_PI - 2 * acos((3 * ball - 35) / (250 - 2 * ball))
    g[0] = balls - 1 - angle / (2 * asin(gamma))
    g[1] = 70 * x[5] - 2 * ball
    g[2] = 2 * ball - 70 * x[6]
    g[3] = 30 * x[9] - ball
    g[4] = 125 - pitch
    g[5] = pitch - 250 * (0.5 + x[8])
    g[6] = x[7] * ball - (160 - pitch - ball) / 2
    g[7] = 0.515 - inner
    g[8] = 0.515 - outer
    factor *= pow(ball, 1.8) if ball <= 25.4 else 3.647 * pow(ball, 1.4)
    return factor * cbrt(square(balls))


cdef inline double gear_train(const double* x, double* g) noexcept nogil:
    return square(1 / 6.931 - x[0] * x[1] / (x[2] * x[3]))


cdef inline double speed_reducer(const double* x, double* g) noexcept nogil:
    cdef double b = x[0], m = x[1], z = x[2], l1 = x[3], l2 = x[4], d1 = x[5], d2 = x[6]
    g[0] = 27 / (b * m * m * z) - 1
    g[1] = 397.5 / (b * square(m * z)) - 1
    g[2] = 1.93 * cube(l1) / (m * z * square(d1 * d1)) - 1
    g[3] = 1.93 * cube(l2) / (m * z * square(d2 * d2)) - 1
    g[4] = sqrt(square(745 * l1 / (m * z)) + 16.9e6) / (110 * cube(d1)) - 1
    g[5] = sqrt(square(745 * l2 / (m * z)) + 157.5e6) / (85 * cube(d2)) - 1
    g[6] = m * z / 40 - 1
    g[7] = 5 * m / b - 1
    g[8] = b / (12 * m) - 1
    g[9] = (1.5 * d1 + 1.9) / l1 - 1
    g[10] = (1.1 * d2 + 1.9) / l2 - 1
    return (
        0.7854 * b * m * m * (3.3333 * z * z + 14.9334 * z - 43.0934)
        - 1.508 * b * (d1 * d1 + d2 * d2) + 7.4777 * (cube(d1) + cube(d2))
        + 0.7854 * (l1 * d1 * d1 + l2 * d2 * d2)
    )


cdef inline double cantilever_beam(const double* x, double* g) noexcept nogil:
    g[0] = 61 / cube(x[0]) + 37 / cube(x[1]) + 19 / cube(x[2]) + 7 / cube(x[3]) + 1 / cube(x[4]) - 1
    return 0.0624 * (x[0] + x[1] + x[2] + x[3] + x[4])


cdef inline double i_beam(const double* x, double* g) noexcept nogil:
    cdef double b = x[0], h = x[1], web = x[2], flange = x[3], c = x[1] - 2 * x[3]
    g[0] = 2 * b * flange + web * c - 300
    g[1] = (
        180000 * h / (web * cube(c) + 2 * b * flange * (4 * square(flange) + 3 * h * c))
        + 15000 * b / (c * cube(web) + 2 * flange * cube(b)) - 6
    )
    return 5000 / (
        web * cube(c) / 12 + b * cube(flange) / 6 + 2 * b * flange * square((h - flange) / 2)
    )


cdef inline double piston_lever(const double* x, double* g) noexcept nogil:
    cdef double h = x[0], b = x[1], d = x[2], arm = x[3], slant = x[3] * M_SQRT1_2
    cdef double closed = sqrt(square(arm - b) + square(h))
    cdef double opened = sqrt(square(slant + h) + square(b - slant))
    cdef double lever = fabs(h * (b - slant) - arm * (slant + h)) / closed
    g[0] = 10000 * 240 * M_SQRT1_2 - lever * (M_PI * 1500 * square(d) / 4)
    g[1] = 10000 * (240 - arm) - 1.8e6
    g[2] = 1.2 * (opened - closed) - closed
    g[3] = d / 2 - b
    return M_PI / 4 * square(d) * (opened - closed)
