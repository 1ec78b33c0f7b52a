"""Crow search algorithm.

Askarzadeh, A Novel Metaheuristic Method for Solving Constrained Engineering Optimization Problems:
Crow Search Algorithm, 2016.
"""

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.comparators.bound_checked cimport BoundChecked

from cmeta_ext.options import real, whole


cdef class Crow(BoundChecked):
    title = "Crow search algorithm"
    reference = (
        "Askarzadeh, A Novel Metaheuristic Method for Solving Constrained Engineering "
        "Optimization Problems: Crow Search Algorithm, 2016"
    )
    biased = True
    options = {
        "population": whole(20, "crows"),
        "flight_length": real(2.0, "the longest flight, in distances to the cache", 0.0),
        "awareness": real(0.1, "the chance of being sent to a random point", 0.0, 1.0),
    }
    presets = {"fsasca": {}}

    cdef double flight_length, awareness

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.flight_length, self.awareness = settings["flight_length"], settings["awareness"]

    cdef void begin_generation(self) noexcept nogil:
        cdef const double* x
        cdef const double* cache
        cdef Py_ssize_t i
        for i in range(self.size):
            if uniform(self.random) < self.awareness:
                kernels.scatter(self.box, self.random, self.aim(i), 1)
                kernels.clip(self.box, self.aim(i), 1)  # rounding can miss a fixed variable
            else:
                x, cache = self.position(i), self.memory(index_below(self.random, self.size))
                kernels.move(  # Eq. 2
                    self.aim(i), self.dim, 1.0, x, self.flight_length * uniform(self.random),
                    cache, x,
                )
        self.mark_those_inside()
