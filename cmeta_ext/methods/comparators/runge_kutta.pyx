"""The two methods of Ahmadianfar et al. that borrow from numerical analysis: RUN and INFO."""

from libc.math cimport cos, exp, fabs
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better, finite_values, index_of_best, rank
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, normal, uniform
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


cdef inline double wavelet(double gap, double width) noexcept nogil:
    """cos(gap + pi) exp(-|gap / width|): Eq. 4.2."""
    if gap == 0:
        return -1.0
    return -cos(gap) * exp(-fabs(gap / width)) if fabs(gap) < 700 * fabs(width) else 0.0


cdef class WeightedMean(Swarm):
    title = "Weighted mean of vectors"
    reference = (
        "Ahmadianfar, Heidari, Noshadian, Chen and Gandomi, INFO: An Efficient Optimization "
        "Algorithm Based on Weighted Mean of Vectors, 2022"
    )
    biased = True
    options = {
        "population": whole(30, "vectors", 5),
        "c": real(2.0, "the first value of the scale factor", 0.0),
        "d": real(4.0, "it ends at exp(-d) times that", 0.0, 700.0),
        "batch": BATCH,
    }
    presets = {"fsssa": {"population": 50, "batch": 1}}
    remembers = (*Swarm.remembers, "alpha", "runner_up")

    cdef double c, d
    cdef public double alpha
    cdef public Py_ssize_t runner_up  # the paper's "better": one of the second to fifth best
    cdef Py_ssize_t best
    cdef int64_t* ranking
    cdef int64_t* scratch
    cdef double* values
    cdef double* elite_mean  # WM2 without its random scale
    cdef double* rule
    cdef double* second

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_BETTER)
        self.c, self.d = settings["c"], settings["d"]
        self.ranking = self.indices("ranking", self.size)
        self.scratch, self.values = self.indices(None, self.size), self.doubles(None, self.size)
        self.elite_mean = self.doubles(None, self.dim)
        self.rule, self.second = self.doubles(None, self.dim), self.doubles(None, self.dim)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.ranking[i] = i

    cdef void begin_generation(self) noexcept nogil:
        self.alpha = self.c * exp(-self.d * self.progress())  # Eq. 5.1
        rank(self.ranking, self.size, self.costs, self.scratch)
        self.runner_up = self.ranking[1 + index_below(self.random, 4)]

    cdef void begin_batch(self) noexcept nogil:
        finite_values(self.costs, self.size, self.values)
        self.best = index_of_best(self.costs, self.size)
        self.weigh(self.elite_mean, self.best, self.runner_up, self.ranking[self.size - 1])

    cdef void weigh(self, double* out, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c) noexcept nogil:
        """The weighted mean of three members' differences: Eq. 4.1."""
        cdef const double* f = self.values
        cdef double width = max(f[a], f[b], f[c])
        cdef double ab = wavelet(f[a] - f[b], width), ac = wavelet(f[a] - f[c], width)
        cdef double bc = wavelet(f[b] - f[c], width), total = ab + ac + bc + 1.0
        cdef const double* last = self.position(c)
        kernels.move(out, self.dim, 0.0, self.origin, (ab + ac) / total, self.position(a), last)
        kernels.move(out, self.dim, 1.0, out, (bc - ab) / total, self.position(b), last)

    cdef inline double random_scale(self) noexcept nogil:
        return self.alpha * (2.0 * uniform(self.random) - 1.0)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef Py_ssize_t others[3]
        self.pick_others(i, others)
        cdef double delta = self.random_scale(), share = 0.1 + 0.4 * uniform(self.random)
        cdef double own = delta * share, elite = delta * (1.0 - share)
        cdef double tiny = 1e-25 * uniform(self.random)
        cdef const double* elite_mean = self.elite_mean
        cdef double* rule = self.rule
        cdef Py_ssize_t j
        self.weigh(rule, others[0], others[1], others[2])
        for j in range(self.dim):  # Eq. 4
            rule[j] = own * rule[j] + elite * elite_mean[j] + tiny
        # A local search discards the combined vector, so only one of them is made.
        if uniform(self.random) < 0.5:
            self.search_locally(others, y)
        else:
            self.combine(i, others, y)

    cdef void update(
        self, double* z, Py_ssize_t base, double sigma, Py_ssize_t a, Py_ssize_t b
    ) noexcept nogil:
        """Eq. 8."""
        cdef double acceleration = normal(self.random) / (self.values[a] - self.values[b] + 1.0)
        self.add(z, self.position(base), sigma * uniform(self.random), self.rule)
        kernels.move(z, self.dim, 1.0, z, acceleration, self.position(a), self.position(b))

    cdef void combine(self, Py_ssize_t i, const Py_ssize_t* others, double* y) noexcept nogil:
        """Eq. 10."""
        cdef Py_ssize_t a = others[0], b = others[1], dim = self.dim
        cdef double sigma = self.random_scale()
        cdef double* second = self.second
        if uniform(self.random) < 0.5:
            self.update(y, i, sigma, self.best, a)
            self.update(second, self.best, sigma, a, b)
        else:
            self.update(y, a, sigma, b, others[2])
            self.update(second, self.runner_up, sigma, a, b)
        kernels.stride(self.spare, dim, self.origin, 0.05, self.normals(), 1.0, y, second)
        kernels.mix(y, dim, 0.5, y, second, self.random)
        self.add(y, y, 1.0, self.spare)
        kernels.mix(y, dim, 0.5, y, self.position(i), self.random)

    cdef void search_locally(self, const Py_ssize_t* others, double* y) noexcept nogil:
        """Eq. 11."""
        cdef const double* best = self.position(self.best)
        cdef const double* centre = best
        cdef double* blend = self.second
        cdef bint each_coordinate = uniform(self.random) < 0.5
        cdef double pull = normal(self.random), phi, v
        cdef Py_ssize_t dim = self.dim
        if uniform(self.random) < 0.5:
            kernels.move(y, dim, 1.0, self.rule, pull, best, self.position(others[0]))
        else:
            phi, centre = uniform(self.random), blend
            self.average(blend, others)
            kernels.move(y, dim, 1.0, best, phi, self.position(self.runner_up), best)
            kernels.move(blend, dim, 1.0, y, phi, blend, y)
            v = uniform(self.random)
            self.add(y, self.rule, pull * (1.0 if each_coordinate else 2.0 * v), best)
            self.add(y, y, -pull * (v if each_coordinate else 1.0), blend)
        if each_coordinate:
            kernels.pull(y, dim, centre, 1.0, self.normals(), y, self.origin)
        else:
            self.add(y, centre, normal(self.random), y)

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_sound(is_running, pending)
            and self.runner_up < self.size
            and self.all_below("ranking", self.size)
        )
