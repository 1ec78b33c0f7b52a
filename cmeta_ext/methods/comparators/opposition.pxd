from cmeta_ext.methods.comparators.sca_hybrid cimport ScaHybrid
from cmeta_ext.methods.swarm cimport Elite


cdef class Opposition(ScaHybrid):
    cdef Elite survivors
    cdef double* twice_centre

    cdef bint opposes(self) noexcept nogil
    cdef void advance(self, Py_ssize_t i, double* y) noexcept nogil
