from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method


cdef class Sca(Method):
    cdef double a
    cdef bint greedy, adapts

    cdef double amplitude(self) noexcept nogil
    cdef void keep_improvements(self, const double* batch, const Cost* costs) noexcept nogil


cdef class Clssca(Sca):
    cdef Py_ssize_t chaos_steps
    cdef bint per_coordinate
    cdef public bint in_chaotic_phase
    cdef double* corner
    cdef double* sequences
