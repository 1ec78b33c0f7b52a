"""The stage of `auto` for small problems with constraints or discrete variables."""

from libc.math cimport fabs
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.solvers.lshade cimport Controls

# Generations without a better member. Among integers alone, fresh starts gain more than patience.
cdef Py_ssize_t PATIENCE = 50, DISCRETE_PATIENCE = 25
cdef double PRECISION = 1e-7  # relative spread of the values at which a run has converged
cdef double IMPATIENCE = 0.01  # the same, as a share of its gap to the best value of the run


cdef class ShortDeRuns(Lshade):
    """Short, greedy runs of differential evolution that cross nearly every coordinate.

    Adaptive settings shrink to what succeeds often, and so crawl along an active constraint.
    The final run starts from the earlier ones' winners. Their differences lie along such
    ridges, and it takes longer steps.
    """

    remembers = (
        *Lshade.remembers,
        "is_sampling", "is_final", "has_converged", "stale_generations", "finished",
    )

    def __init__(self, search, size):
        super().__init__(search, {"population": size, "memory": 2, "elite": 0.05, "archive": 0.0})
        self.winners = self.doubles("winners", size // 2, self.dim)

    cdef void begin(self, bint is_final) noexcept nogil:
        cdef Py_ssize_t slot = self.finished % (self.size // 2)
        if self.first_size:
            memcpy(
                self.winners + slot * self.dim, self.position(self.ranking[0]),
                self.dim * sizeof(double),
            )
            self.finished += 1
        self.is_sampling, self.is_final = True, is_final
        self.has_converged, self.stale_generations = False, 0

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t row_bytes = self.dim * sizeof(double)
        if not self.is_sampling:
            return Lshade.propose(self, batch)
        kernels.scatter(self.box, self.random, batch, self.size)
        if self.is_final:
            memcpy(batch + self.dim, self.winners, min(self.finished, self.size // 2) * row_bytes)
        if self.is_final or self.finished == 0:  # the first run builds on x0
            memcpy(batch, self.search.best, row_bytes)
        return self.size

    cdef Controls draw_controls(self) noexcept nogil:
        cdef double f = (0.6 if self.is_final else 0.4) + 0.5 * uniform(self.random)
        return Controls(f, f, 0.9 + 0.1 * uniform(self.random))

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        if self.is_sampling:
            for i in range(count):
                self.place(i, batch + i * self.dim, costs[i])
            self.start()
            self.is_sampling = False
            return True

        cdef Cost before = self.costs[self.ranking[0]]
        self.select(batch, costs)
        cdef Cost best = self.costs[self.ranking[0]]
        cdef Cost poor = self.costs[self.ranking[count * 3 // 4]]
        cdef double gap = best.value - self.search.best_cost.value
        self.stale_generations = 0 if better(best, before) else self.stale_generations + 1
        cdef bint is_discrete = self.search.grid.count == self.dim
        cdef Py_ssize_t patience = DISCRETE_PATIENCE if is_discrete else PATIENCE
        self.has_converged = self.stale_generations > patience or (
            poor.violation == 0
            and poor.value - best.value <= max(PRECISION * fabs(best.value), IMPATIENCE * gap)
        )
        return True

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        is_running &= not self.is_sampling
        return super().is_valid_state(is_running, pending) and self.size == self.largest_batch
