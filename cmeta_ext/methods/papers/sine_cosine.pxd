from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method


cdef class Sca(Method):
    cdef double a, r3_min
    cdef bint greedy, adapts
    cdef double* r3

    cdef double amplitude(self) noexcept nogil
    cdef void step_with_any_r3(self, double* batch) noexcept nogil
    cdef void keep_improvements(self, const double* batch, const Cost* costs) noexcept nogil


cdef class Clssca(Sca):
    cdef Py_ssize_t chaos_steps, lambda_lag
    cdef bint per_coordinate, restarts_chaos
    cdef public bint in_chaotic_phase
    cdef double* corner
    cdef double* sequences
