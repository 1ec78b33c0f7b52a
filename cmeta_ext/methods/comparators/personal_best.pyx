"""The frame of the swarms whose members remember their own best points."""

from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better


cdef class PersonalBest(Swarm):
    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.memories = self.doubles("memories", self.size, self.dim)
        self.memory_costs = self.cost_array("memory_costs", self.size)

    cdef void start(self) noexcept nogil:
        memcpy(self.memories, self.positions, self.size * self.dim * sizeof(double))
        memcpy(self.memory_costs, self.costs, self.size * sizeof(Cost))

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        self.place(i, y, cost)
        if better(cost, self.memory_costs[i]):
            self.copy(self.memory(i), y)
            self.memory_costs[i] = cost
