"""lq-CMA-ES: it evaluates only as many samples as a quadratic model needs to rank the rest.

Hansen, A Global Surrogate Assisted CMA-ES, 2019.
"""

from libc.math cimport isfinite, sqrt
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport rank
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.linalg.algebra cimport add_multiple, dot
from cmeta_ext.methods.solvers.cmaes cimport unfolded
from cmeta_ext.methods.solvers.surrogate cimport MOST_TERMS

cdef double GOOD_AGREEMENT = 0.85  # Kendall's tau
cdef Py_ssize_t MOST_MODELLED = 256


cdef class LqCmaes(Cmaes):
    """After converging it starts anew at random, with twice the population."""

    title = "CMA-ES with a linear-quadratic surrogate"
    reference = "Hansen, A Global Surrogate Assisted CMA-ES, 2019"
    remembers = (*Cmaes.remembers, "uses_model", "evaluated", "due")
    grows = True

    def __init__(self, search, settings, bint has_model=True):
        super().__init__(search, settings)
        if has_model and 2 * self.dim + 1 <= MOST_TERMS:
            self.reserve_model()

    cdef int reserve_model(self) except -1:
        most = self.most_modelled = min(self.most_samples, max(MOST_MODELLED, self.base_count))
        self.surrogate = Surrogate(self.ledger, self.dim, min(3 * self.base_count, MOST_MODELLED))
        self.parts["surrogate"] = self.surrogate
        self.samples = self.doubles("samples", most, self.dim)
        self.queue, self.predictions = self.indices("queue", most), self.cost_array(None, most)
        return 0

    cdef void start_run(self, const double* point, double sigma, Py_ssize_t count) noexcept nogil:
        Cmaes.start_run(self, point, sigma, count)
        self.evaluated = self.due = 0
        # A model cannot check a ranking on more points than it holds.
        self.uses_model = count <= self.most_modelled and count <= self.surrogate.capacity
        if self.uses_model:
            self.surrogate.clear()

    cdef void restart(self) noexcept nogil:
        cdef Py_ssize_t count = min(2 * self.gaussian.count, self.most_samples)
        self.start_run(self.random_start(), self.first_sigma, count)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t count, dim = self.dim, i
        if self.has_converged:
            self.restart()
        if not self.uses_model:
            return Cmaes.propose(self, batch)
        count = self.gaussian.count
        if self.evaluated == 0:
            self.sample()
            self.due = 1 + max(count // 50, 4 - self.surrogate.added)
        else:
            self.due = self.evaluated + (self.evaluated + 1) // 2
        self.due = min(self.due, count)
        self.rank_by_model(self.queue + self.evaluated, count - self.evaluated)
        for i in range(self.due - self.evaluated):
            memcpy(
                batch + i * dim, self.samples + self.queue[self.evaluated + i] * dim,
                dim * sizeof(double),
            )
        return self.due - self.evaluated

    cdef void sample(self) noexcept nogil:
        cdef Py_ssize_t count = self.gaussian.count, i
        self.gaussian.sample(self.random, self.samples)
        if self.surrogate.optimum(self.start_point):
            kernels.clip(self.box, self.start_point, 1)
            self.inject(self.start_point)
        kernels.fold(self.box, self.samples, count)
        kernels.clip(self.box, self.samples, count)
        self.search.grid.snap(self.samples, count)
        for i in range(count):
            self.queue[i] = i

    cdef void inject(self, const double* point) noexcept nogil:
        """Make the first sample this point, or as near to it as a sample can plausibly be."""
        cdef Py_ssize_t n = self.dim, j
        cdef const double* factor = self.gaussian.factor
        cdef double* y = self.start_point
        cdef double* z = self.gaussian.weighted
        cdef double deviation, length, share
        for j in range(n):
            deviation = self.gaussian.sigma * self.gaussian.scales[j]
            y[j] = unfolded(point[j], self.box.lower[j], self.box.upper[j]) - self.gaussian.mean[j]
            z[j] = y[j] = y[j] / deviation if deviation else 0.0
        for j in range(n):
            z[j] /= factor[j * (n + 1) if self.gaussian.is_full else j]
            if self.gaussian.is_full:
                add_multiple(z + j + 1, -z[j], factor + j * (n + 1) + 1, n - j - 1)
        length = sqrt(dot(z, z, n))
        if not isfinite(length):
            return
        share = min((sqrt(n) + 2.0 * n / (n + 2.0)) / length, 1.0)
        for j in range(n):
            self.gaussian.normals[j], self.gaussian.steps[j] = share * z[j], share * y[j]
            self.samples[j] = self.gaussian.mean[j] + self.gaussian.scales[j] * (
                self.gaussian.sigma * self.gaussian.steps[j]
            )

    cdef void rank_by_model(self, int64_t* samples, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(count):
            self.predictions[samples[i]] = Cost(
                0.0, self.surrogate.predict(self.samples + samples[i] * self.dim), 0.0
            )
        rank(samples, count, self.predictions, self.scratch)

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t total = self.gaussian.count, i
        if not self.uses_model:
            return Cmaes.absorb(self, batch, costs, count)
        for i in range(count):
            self.place(self.evaluated + i, batch + i * self.dim, costs[i])
            self.surrogate.add(batch + i * self.dim, costs[i])
        self.size = self.evaluated = self.evaluated + count
        self.surrogate.fit(self.gaussian)
        cdef Py_ssize_t checked = max(15, min(6 * self.size // 5, 3 * total // 4))
        if self.size < total and self.surrogate.agreement(checked) < GOOD_AGREEMENT:
            return False

        for i in range(self.size):
            self.order[i] = i
        rank(self.order, self.size, self.costs, self.scratch)
        cdef Cost best = self.costs[self.order[0]], middle = self.costs[self.order[self.size // 2]]
        for i in range(total):
            self.order[i] = self.queue[self.order[i] if self.size == total else i]
        if self.size < total:
            self.rank_by_model(self.order, total)
        self.adapt(best, middle)
        self.evaluated = self.due = 0
        return True

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        if not self.uses_model:
            return super().is_valid_state(is_running, pending)
        return (
            super().is_valid_state(is_running, 0)
            and self.evaluated + max(pending, 1) <= self.gaussian.count <= self.most_modelled
            and self.all_below("queue", self.gaussian.count, self.gaussian.count * (self.due > 0))
            and (self.due > 0 or self.evaluated == pending == 0)
        )
