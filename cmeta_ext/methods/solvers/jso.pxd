from cmeta_ext.methods.solvers.lshade cimport Controls, Lshade


cdef class Jso(Lshade):
    cdef void restrain(self, Controls* controls, double progress) noexcept nogil
