"""Chaotic grey wolf optimiser.

Kohli and Arora, Chaotic Grey Wolf Optimization Algorithm for Constrained Optimization Problems,
2018.
"""

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.chaos cimport chebyshev
from cmeta_ext.methods.comparators.gwo cimport Gwo
from cmeta_ext.methods.swarm cimport IF_BETTER, Swarm


cdef class Cgwo(Gwo):
    title = "Chaotic grey wolf optimiser"
    reference = (
        "Kohli and Arora, Chaotic Grey Wolf Optimization Algorithm for Constrained Optimization "
        "Problems, 2018"
    )
    biased = True
    best_effort = True
    presets = {}
    remembers = (*Swarm.remembers, "chaos")

    cdef public double chaos

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.selection, self.chaos = IF_BETTER, 0.7

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.chaos = chebyshev(self.chaos)
        if self.chaos == 1:  # rounding has hit the map's fixed point
            self.chaos = uniform(self.random)
        self.hunt(i, self.chaos + 1.0, y)  # 2 c, with the map's [-1, 1] taken to c in [0, 1]

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        Swarm.settle(self, i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        self.elect_leaders()
