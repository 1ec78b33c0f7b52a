from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.methods.swarm cimport Swarm


cdef class PersonalBest(Swarm):
    cdef double* memories
    cdef Cost* memory_costs

    cdef inline double* memory(self, Py_ssize_t i) noexcept nogil:
        return self.memories + i * self.dim
