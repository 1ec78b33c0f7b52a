from libc.stdint cimport int64_t

from cmeta_ext.methods.solvers.cmaes cimport Cmaes


cdef class CmaesRuns(Cmaes):
    cdef public int64_t large_evals, small_evals
    cdef public Py_ssize_t large_count
    cdef public bint is_large

    cdef void from_best(self, double sigma) noexcept nogil
    cdef void from_anywhere(self, double evals_left) noexcept nogil
