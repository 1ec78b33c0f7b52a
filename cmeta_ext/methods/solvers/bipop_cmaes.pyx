"""Active CMA-ES with restarts in two regimes.

Hansen, Benchmarking a BI-Population CMA-ES on the BBOB-2009 Function Testbed, 2009.
"""

from libc.math cimport pow
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.solvers.cmaes cimport Cmaes


cdef class BipopCmaes(Cmaes):
    """Shares the budget between ever larger populations, and small ones with short steps."""

    title = "Active CMA-ES with restarts in two regimes"
    reference = (
        "Hansen, Benchmarking a BI-Population CMA-ES on the BBOB-2009 Function Testbed, 2009"
    )
    remembers = (
        *Cmaes.remembers, "large_count", "large_evals", "small_evals", "longest_large", "is_small"
    )
    grows = True

    cdef public Py_ssize_t large_count
    cdef public int64_t large_evals, small_evals, longest_large
    cdef public bint is_small

    cdef void restart(self) noexcept nogil:
        cdef int64_t spent = self.gaussian.generation * self.gaussian.count
        cdef Py_ssize_t count = max(self.large_count, self.base_count)
        cdef double sigma = self.first_sigma, u
        if self.is_small or self.large_count == 0:  # the first run counts as a small one
            self.small_evals += spent
        else:
            self.large_evals += spent
            self.longest_large = spent

        self.is_small = self.small_evals < self.large_evals
        if self.is_small:
            u = uniform(self.random)
            count = <Py_ssize_t>(self.base_count * pow(0.5 * count / self.base_count, u * u))
            sigma *= pow(0.01, uniform(self.random))
        else:
            count = self.large_count = min(2 * count, self.most_samples)
        self.start_run(self.random_start(), sigma, max(count, self.base_count))

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        Cmaes.absorb(self, batch, costs, count)
        if self.is_small and 2 * self.gaussian.generation * count > self.longest_large:
            self.has_converged = True
        return True

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return super().is_valid_state(is_running, pending) and self.large_count <= self.most_samples
