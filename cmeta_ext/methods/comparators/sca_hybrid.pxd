from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.swarm cimport Swarm


cdef class ScaHybrid(Swarm):
    cdef double a

    cdef inline double amplitude(self) noexcept nogil:
        return self.a * (1.0 - self.progress())

    cdef inline void sca_step(self, Py_ssize_t i, double* y) noexcept nogil:
        if i == 0:  # a batch is all the members, and the kernel is fastest on them all at once
            kernels.sca_step(
                self.positions, self.search.best, self.amplitude(), self.random,
                y, self.size, self.dim,
            )
