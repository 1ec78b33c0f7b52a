"""Runge Kutta optimiser.

Ahmadianfar, Heidari, Gandomi, Chu and Chen, RUN Beyond the Metaphor: An Efficient Optimization
Algorithm Based on Runge Kutta Method, 2021.
"""

from libc.math cimport exp, fabs
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.swarm cimport IF_BETTER, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import choice, real, whole

cdef enum:
    SEARCH, ENHANCE, RETRY, FINISHED


cdef class RungeKutta(Swarm):
    """Every member searches, half try an enhanced point, and some of those that fail retry."""

    title = "Runge Kutta optimiser"
    reference = (
        "Ahmadianfar, Heidari, Gandomi, Chu and Chen, RUN Beyond the Metaphor: An Efficient "
        "Optimization Algorithm Based on Runge Kutta Method, 2021"
    )
    biased = True
    options = {
        "population": whole(50, "members", 4),
        "a": real(20.0, "the first value of the scale factor", 0.0),
        "b": real(12.0, "it ends at exp(-b) times that", 0.0, 700.0),
        "partner": choice(
            "random", "first_three", meaning="the members among which a slope's other end is found"
        ),
        "batch": BATCH,
    }
    presets = {"fsssa": {"partner": "first_three", "batch": 1}}
    remembers = (*Swarm.remembers, "scale", "fade")

    cdef double a, b
    cdef bint among_first_three
    cdef public double scale, fade
    cdef double* mean
    cdef double* work  # three rows
    # For each member:
    cdef int64_t* next_phases
    cdef double* factors  # SF
    cdef double* retry_chances
    cdef double* increments  # delta x
    cdef double* rejected

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_BETTER, FINISHED)
        self.a, self.b = settings["a"], settings["b"]
        self.among_first_three = settings["partner"] == "first_three"
        self.mean, self.work = self.doubles("mean", self.dim), self.doubles(None, 3, self.dim)
        self.next_phases = self.indices("next_phases", self.size)
        self.factors = self.doubles("factors", self.size)
        self.retry_chances = self.doubles("retry_chances", self.size)
        self.increments = self.doubles("increments", self.size, self.dim)
        self.rejected = self.doubles("rejected", self.size, self.dim)

    cdef void begin_generation(self) noexcept nogil:
        self.scale = self.a * exp(-self.b * self.progress())  # Eq. 17.6
        self.fade = exp(-4.0 * self.progress())
        self.centroid(self.mean, 0, self.size)

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return self.phase == SEARCH or self.next_phases[i] == self.phase

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == SEARCH:
            self.search_from(i, y)
        elif self.phase == ENHANCE:
            self.enhance(i, y)
        else:
            self.retry(i, y)

    cdef void draw_increment(self, Py_ssize_t i) noexcept nogil:
        """Eqs. 11.1 to 11.3."""
        cdef double* step = self.increments + i * self.dim
        self.random_pull(step, self.position(i), 0.0, -1.0, self.ranges, self.origin)
        kernels.move(
            step, self.dim, self.fade * uniform(self.random), step, 1.0,
            self.search.best, self.origin,
        )
        self.add(step, step, -uniform(self.random), self.mean)
        kernels.stride(step, self.dim, self.origin, 2.0, self.uniforms(), 1.0, step, self.origin)
        self.random_pull(step, self.origin, 0.0, 1.0, step, self.origin)

    cdef void add_slope(
        self, Py_ssize_t i, double* y, const double* good, const double* bad
    ) noexcept nogil:
        """Add SF times the search mechanism, a fourth-order Runge-Kutta step."""
        cdef Py_ssize_t dim = self.dim, j
        cdef const double* increment = self.increments + i * dim
        cdef const double* r1 = self.work
        cdef const double* r2 = self.work + dim
        cdef double c = 1 + index_below(self.random, 2), factor = self.factors[i] / 6.0
        c *= uniform(self.random)
        cdef double u1 = uniform(self.random), u2 = uniform(self.random)
        cdef double u3 = uniform(self.random), u4 = uniform(self.random)
        cdef double pull, h, k1, k2, k3, k4
        kernels.uniforms(self.random, self.work, 2 * dim)
        for j in range(dim):
            pull, h = c * good[j], increment[j]
            k1 = 0.5 * (u1 * bad[j] - pull)
            k2 = 0.5 * (u2 * bad[j] - pull + (u2 * r2[j] - r1[j]) * 0.5 * h * k1)
            k3 = 0.5 * (u3 * bad[j] - pull + (u3 * r2[j] - r1[j]) * 0.5 * h * k2)
            k4 = 0.5 * (u4 * bad[j] - pull + (u4 * r2[j] - r1[j]) * h * k3)
            y[j] += factor * (k1 + 2.0 * (k2 + k3) + k4)

    cdef void search_from(self, Py_ssize_t i, double* y) noexcept nogil:
        """Eq. 18."""
        cdef Py_ssize_t dim = self.dim, k, winner = 0
        cdef Py_ssize_t others[3]
        self.pick_others(i, others)
        for k in range(1, 3):
            if better(self.costs[others[k]], self.costs[others[winner]]):
                winner = k
        cdef Py_ssize_t partner = winner if self.among_first_three else others[winner]
        self.factors[i] = self.scale * (1.0 - 2.0 * uniform(self.random))
        self.draw_increment(i)

        cdef const double* x = self.position(i)
        cdef const double* base = self.search.best
        cdef const double* head = self.position(others[0])
        cdef const double* tail = self.position(others[1])
        cdef double* up = self.work
        cdef double* down = self.work + dim
        cdef double* crossed = self.work + 2 * dim
        if uniform(self.random) < 0.5:
            kernels.mix(crossed, dim, 0.5, x, head, self.random)
            head = self.search.best
            base = tail = crossed
        cdef double swing = 2.0 * uniform(self.random) * self.factors[i]
        self.add(up, base, swing, base)
        self.add(down, base, -swing, base)
        kernels.mix(y, dim, 0.5, up, down, self.random)
        kernels.move(y, dim, 1.0, y, 0.5, head, tail)  # mu = 0.5 + 0.1 n
        kernels.pull(y, dim, y, 0.1, self.normals(), head, tail)
        if better(self.costs[i], self.costs[partner]):
            self.add_slope(i, y, x, self.position(partner))
        else:
            self.add_slope(i, y, self.position(partner), x)

    cdef void enhance(self, Py_ssize_t i, double* y) noexcept nogil:
        """Eq. 19."""
        cdef Py_ssize_t dim = self.dim, j
        cdef Py_ssize_t others[3]
        cdef const double* w = self.work
        cdef const double* u = self.work + dim
        cdef double* average = self.work + 2 * dim
        cdef double reach = 2.0 * exp(-5.0 * uniform(self.random) * self.progress())
        cdef double sign = index_below(self.random, 3) - 1, far
        self.pick_others(i, others)
        self.average(average, others)
        self.random_pull(y, average, 0.0, 1.0, self.search.best, average)
        kernels.uniforms(self.random, self.work, 2 * dim)
        cdef const double* n = self.normals()
        for j in range(dim):
            far = 1.0 if reach * w[j] >= 1 else 0.0
            y[j] += sign * reach * w[j] * fabs(
                (1.0 + far * (2.0 * u[j] - 1.0)) * y[j] - average[j] + n[j]
            ) - far * average[j]
        self.retry_chances[i] = reach * w[index_below(self.random, dim)]

    cdef void retry(self, Py_ssize_t i, double* y) noexcept nogil:
        """Eq. 20."""
        cdef const double* rejected = self.rejected + i * self.dim
        cdef double factor = self.factors[i]
        self.add(y, self.origin, uniform(self.random) - factor, rejected)
        self.random_pull(y, y, 0.0, 2.0 * factor, self.search.best, self.origin)
        self.add_slope(i, y, self.position(i), rejected)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        cdef double chance = 0.5 if self.phase == SEARCH else 0.0
        if better(cost, self.costs[i]):
            self.place(i, y, cost)
        elif self.phase == ENHANCE:
            self.copy(self.rejected + i * self.dim, y)
            chance = self.retry_chances[i]
        self.next_phases[i] = self.phase + 1 if uniform(self.random) < chance else FINISHED
