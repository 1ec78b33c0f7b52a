"""Weighted mean of vectors.

Ahmadianfar, Heidari, Noshadian, Chen and Gandomi, INFO: An Efficient Optimization Algorithm Based
on Weighted Mean of Vectors, 2022.
"""

from libc.math cimport cos, exp, fabs
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport finite_values, index_of_best, rank
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, normal, uniform
from cmeta_ext.methods.swarm cimport IF_BETTER, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole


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

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.runner_up < self.size
            and self.all_below("ranking", self.size)
        )
