"""A linear, then diagonal, then full quadratic model of the newest points, for `lq_cmaes`."""

cimport cython
from libc.math cimport isfinite, sqrt
from libc.string cimport memcpy, memset

from cmeta_ext.engine.cost cimport better, finite_values, rank
from cmeta_ext.kernels.linalg.algebra cimport (
    add_multiple, back_substitute, cholesky, combine_rows, dot,
)
from cmeta_ext.kernels.regression cimport lse, lse_scratch_size

cdef double KEPT_SHARE = 0.75  # of the points, the best, are fitted
cdef double POINTS_PER_TERM = 1.1
cdef double BEST_WEIGHT = 20.0  # falling linearly to 1 for the worst fitted point
cdef double RIDGE = 1e-9


@cython.final
cdef class Surrogate(Stateful):
    remembers = ("added", "shape")

    def __init__(self, ledger, Py_ssize_t dim, Py_ssize_t least_capacity):
        super().__init__(ledger)
        self.dim = dim
        self.richest = FULL if self.terms(FULL) <= MOST_TERMS else DIAGONAL
        cdef Py_ssize_t terms = self.terms(self.richest)
        self.capacity = capacity = max(2 * terms, least_capacity)
        self.points = self.doubles("points", capacity, dim)
        self.costs = self.cost_array("costs", capacity)
        self.centre = self.doubles("frame", 2 + dim * (self.richest == FULL), dim)
        self.deviations, self.factor = self.centre + dim, self.centre + 2 * dim
        self.coefficients = self.doubles("coefficients", terms)
        self.values = self.doubles(None, 2 * capacity + dim)
        self.targets, self.z = self.values + self.capacity, self.values + 2 * self.capacity
        self.features = self.doubles(None, capacity, terms)
        self.scratch = self.doubles(None, lse_scratch_size(terms, terms) + capacity)
        self.order = self.indices(None, 2 * capacity)

    cdef Py_ssize_t terms(self, int shape) noexcept nogil:
        cdef Py_ssize_t n = self.dim
        return (n + 1) * (n + 2) // 2 if shape == FULL else 1 + n * (1 + (shape == DIAGONAL))

    cdef void clear(self) noexcept nogil:
        self.added, self.shape = 0, NO_MODEL

    cdef void add(self, const double* point, Cost cost) noexcept nogil:
        cdef Py_ssize_t slot = self.added % self.capacity
        memcpy(self.points + slot * self.dim, point, self.dim * sizeof(double))
        self.costs[slot] = cost
        self.added += 1

    cdef void expand(self, const double* point, double* features) noexcept nogil:
        """1, each coordinate, its square, and the products of pairs, as far as the shape goes."""
        cdef Py_ssize_t n = self.dim, at = 1 + 2 * n, i, j
        cdef double* z = features + 1
        features[0] = 1.0
        for j in range(n):
            z[j] = (point[j] - self.centre[j]) / self.deviations[j] if self.deviations[j] else 0.0
        for j in range(n if self.shape == FULL else 0):
            z[j] /= self.factor[j * (n + 1)]
            add_multiple(z + j + 1, -z[j], self.factor + j * (n + 1) + 1, n - j - 1)
        for j in range(n if self.shape >= DIAGONAL else 0):
            z[n + j] = z[j] * z[j]
        for i in range(n if self.shape == FULL else 0):
            for j in range(i + 1, n):
                features[at] = z[i] * z[j]
                at += 1

    cdef void fit(self, Gaussian gaussian) noexcept nogil:
        cdef Py_ssize_t n = self.dim, count = min(self.added, self.capacity), i, j
        self.shape = self.richest
        while self.shape > LINEAR and KEPT_SHARE * count < POINTS_PER_TERM * self.terms(self.shape):
            self.shape -= 1
        cdef Py_ssize_t terms = self.terms(self.shape)
        cdef Py_ssize_t rows = <Py_ssize_t>max(KEPT_SHARE * count, POINTS_PER_TERM * terms + 1.0)
        rows = min(rows, count)
        for i in range(count):
            self.order[i] = i
        rank(self.order, count, self.costs, self.order + self.capacity)
        finite_values(self.costs, count, self.values)

        memcpy(self.centre, self.points + self.order[0] * n, n * sizeof(double))
        for j in range(n):
            self.deviations[j] = gaussian.deviation(j)
        if self.shape == FULL:
            memset(self.factor, 0, n * n * sizeof(double))
            for j in range(n):
                self.factor[j * (n + 1)] = 1.0
            if gaussian.is_full:
                memcpy(self.factor, gaussian.factor, n * n * sizeof(double))
                for j in range(n):
                    self.deviations[j] = gaussian.sigma * gaussian.scales[j]

        cdef double lowest = self.values[self.order[0]], weight
        cdef double spread = self.values[self.order[rows - 1]] - lowest
        for i in range(rows):
            weight = BEST_WEIGHT + (1.0 - BEST_WEIGHT) * i / max(rows - 1, 1)
            self.expand(self.points + self.order[i] * n, self.features + i * terms)
            for j in range(terms):
                self.features[i * terms + j] *= weight
            self.targets[i] = weight * ((self.values[self.order[i]] - lowest) / spread)
        memset(self.coefficients, 0, terms * sizeof(double))
        if not spread > 0 or not lse(
            self.features, self.targets, rows, terms, RIDGE, self.coefficients, self.scratch
        ):
            self.shape = NO_MODEL

    cdef double predict(self, const double* point) noexcept nogil:
        if self.shape == NO_MODEL:
            return 0.0
        self.expand(point, self.features)
        cdef double value = dot(self.features, self.coefficients, self.terms(self.shape))
        return value if isfinite(value) else 1e300

    cdef double agreement(self, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t concordant = 0, untied = 0, i, k
        cdef int64_t* slots = self.order
        cdef int order
        count = min(count, self.added, self.capacity)
        if count < 3 or self.shape == NO_MODEL:
            return 0.0
        for i in range(count):
            slots[i] = (self.added - 1 - i) % self.capacity
            self.values[i] = self.predict(self.points + slots[i] * self.dim)
            for k in range(i):
                order = better(self.costs[slots[k]], self.costs[slots[i]])
                order -= better(self.costs[slots[i]], self.costs[slots[k]])
                concordant += order * (
                    (self.values[k] < self.values[i]) - (self.values[i] < self.values[k])
                )
                untied += order != 0
        return concordant / sqrt(untied * (0.5 * count * (count - 1))) if untied else 0.0

    cdef bint optimum(self, double* out) noexcept nogil:
        """Where the model does not curve upwards, a long step down its slope."""
        cdef Py_ssize_t n = self.dim, at = 1 + 2 * n, i, j
        cdef const double* slopes = self.coefficients + 1
        cdef double* system = self.scratch
        cdef double length = sqrt(dot(slopes, slopes, n))
        if self.shape == NO_MODEL or not length > 0:
            return False
        for j in range(n):
            self.z[j] = -2.0 * slopes[j] / length
            if self.shape == DIAGONAL and slopes[n + j] > 0:
                self.z[j] = -0.5 * slopes[j] / slopes[n + j]
        memcpy(out, self.z, n * sizeof(double))
        if self.shape == FULL:
            for i in range(n):
                system[i * (n + 2)], system[i * (n + 1) + n] = 2.0 * slopes[n + i], -slopes[i]
                for j in range(i + 1, n):
                    system[i * (n + 1) + j] = self.coefficients[at]
                    at += 1
                if not self.deviations[i]:  # a fixed variable
                    system[i * (n + 2)] = 1.0
            if cholesky(system, n, n + 1):
                back_substitute(system, n, self.z)
            combine_rows(out, self.z, self.factor, n, n, 0.0, 1.0)
        for j in range(n):
            out[j] = self.centre[j] + self.deviations[j] * out[j]
        return True

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return self.shape <= self.richest
