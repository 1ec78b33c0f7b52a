from libc.stdint cimport int64_t

from cmeta_ext.methods.solvers.lq_cmaes cimport LqCmaes


cdef class CmaesRuns(LqCmaes):
    cdef public int64_t large_evals, small_evals
    cdef public Py_ssize_t large_count
    cdef public bint is_large, is_coarse

    # Each begins a run. `sigma` is a share of the ranges, and for `near_best` of the point's sizes.
    cdef void from_best(self, double sigma) noexcept nogil
    cdef void near_best(self, double sigma) noexcept nogil
    cdef void restart_with(self, double evals_left) noexcept nogil
