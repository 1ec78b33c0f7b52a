from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.table cimport Acceleration
from cmeta_ext.methods.comparators.personal_best cimport PersonalBest


cdef class Pso(PersonalBest):
    cdef Acceleration acceleration
    cdef double w_start, w_end
    cdef double* velocities

    cdef inline void fly(self, Py_ssize_t i, double* velocity, double* y) noexcept nogil:
        kernels.accelerate(
            y, velocity, self.dim, self.position(i), self.memory(i), &self.acceleration, self.random
        )
