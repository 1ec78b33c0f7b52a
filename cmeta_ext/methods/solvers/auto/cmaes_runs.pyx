"""The stage of `auto` that runs CMA-ES, to search and to refine."""

from libc.math cimport log, pow

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.random cimport uniform

cdef Py_ssize_t LARGEST_FULL_DIM = 100  # beyond it a full covariance takes too long to learn
cdef double SMALL_SHARE = 0.3  # of the evaluations, for small populations with short steps
cdef double FIRST_GROWTH = 4.0, GROWTH = 1.4  # of the large populations


cdef class CmaesRuns(Cmaes):
    """As BIPOP, for shorter budgets: it grows to useful sizes sooner, and leaves poor basins."""

    remembers = (*Cmaes.remembers, "large_evals", "small_evals", "large_count", "is_large")
    grows = True

    def __init__(self, search, population):
        dim = len(search.grid.search_bounds)
        super().__init__(search, {
            # An even batch shares out better among workers.
            "population": population or 2 * int(2.5 + 1.5 * log(dim)),
            "sigma": Cmaes.options["sigma"].default,
            "covariance": "full" if dim <= LARGEST_FULL_DIM else "diagonal",
        })
        self.impatience = 0.02

    cdef void from_best(self, double sigma) noexcept nogil:
        self.is_large = False
        self.start_run(self.search.best, sigma, self.base_count)

    cdef void from_anywhere(self, double evals_left) noexcept nogil:
        cdef double sigma = self.first_sigma, wanted
        cdef Py_ssize_t count = self.base_count
        self.is_large = self.small_evals >= SMALL_SHARE * (self.small_evals + self.large_evals)
        if self.is_large:
            wanted = GROWTH * self.large_count if self.large_count else FIRST_GROWTH * count
            # No larger than can still converge.
            wanted = min(wanted, evals_left / (60.0 + 5.0 * self.dim), <double>self.most_samples)
            count = self.large_count = max(2 * <Py_ssize_t>(wanted / 2), count)
        else:
            sigma *= pow(0.01, uniform(self.random))
        self.start_run(self.random_start(), sigma, count)

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        if self.is_large:
            self.large_evals += count
        else:
            self.small_evals += count
        return Cmaes.absorb(self, batch, costs, count)
