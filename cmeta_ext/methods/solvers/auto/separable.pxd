from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method
from cmeta_ext.methods.solvers.auto.line_search cimport Line


cdef class SeparableSearch(Method):
    cdef Py_ssize_t most_samples
    cdef double* xs
    cdef double* heights
    cdef int64_t* counts
    cdef int64_t* probed  # the variable that each row of the batch changes
    cdef double* planned  # and its value there
    cdef double* base
    cdef public double base_value, gain  # the gain is expected of the base since its evaluation
    cdef public Py_ssize_t probe_count, changes, next_variable
    cdef public int64_t stale_evals
    cdef public bint is_tested, is_refuted, is_over

    cdef bint has_converged(self) noexcept nogil
    cdef Py_ssize_t propose_test(self, double* batch) noexcept nogil
    cdef void learn_from_probes(self, const Cost* costs) noexcept nogil
    cdef Line line(self, Py_ssize_t j) noexcept nogil
    cdef double next_coordinate(self, Py_ssize_t j) noexcept nogil
    cdef bint plan_probes(self) noexcept nogil
