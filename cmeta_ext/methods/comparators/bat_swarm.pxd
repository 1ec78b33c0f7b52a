from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Swarm


cdef class BatSwarm(Swarm):
    cdef double max_frequency, gamma, least_loudness
    cdef public double settling  # 1 - exp(-gamma t)
    cdef double* velocities
    cdef double* loudness
    cdef double* rates
    cdef Cost* record  # the best cost before the point being settled

    cdef void fly(self, Py_ssize_t i, double* y, double direction) noexcept nogil

    cdef inline bint pulses(self, Py_ssize_t i) noexcept nogil:
        return uniform(self.random) > self.rates[i]

    cdef inline bint is_loud(self, Py_ssize_t i) noexcept nogil:
        return uniform(self.random) < self.loudness[i]

    cdef inline void walk(self, double* y, const double* centre, double step) noexcept nogil:
        self.add(y, centre, step, self.normals())
