from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.swarm cimport Swarm

cdef enum:
    LEADERS = 3  # alpha, beta and delta


cdef class Gwo(Swarm):
    cdef double a
    cdef double* leaders
    cdef Cost* leader_costs

    cdef void elect_leaders(self) noexcept nogil

    cdef inline void appoint(self, Py_ssize_t k, const double* point, Cost cost) noexcept nogil:
        self.copy(self.leaders + k * self.dim, point)
        self.leader_costs[k] = cost

    cdef inline void hunt(self, Py_ssize_t i, double spread, double* y) noexcept nogil:
        kernels.encircle(
            y, self.dim, self.position(i), self.leaders, LEADERS, 1.0 / <double>LEADERS,
            self.a * (1.0 - self.progress()), spread, self.random,
        )
