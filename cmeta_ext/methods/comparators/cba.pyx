"""Chaotic bat algorithm.

Adarsh, Raghunathan, Jayabarathi and Yang, Economic Dispatch Using Chaotic Bat Algorithm, 2016.
"""

from cmeta_ext.engine.cost cimport Cost, no_worse
from cmeta_ext.methods.chaos cimport sinusoidal
from cmeta_ext.methods.comparators.bat_swarm cimport BatSwarm


cdef class Cba(BatSwarm):
    title = "Chaotic bat algorithm"
    reference = (
        "Adarsh, Raghunathan, Jayabarathi and Yang, Economic Dispatch Using Chaotic Bat "
        "Algorithm, 2016"
    )
    biased = False

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.fly(i, y, 1.0)
        self.walk(y, self.search.best if self.pulses(i) else y, self.loudness[i])

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if no_worse(cost, self.record[0]) and self.is_loud(i):
            self.loudness[i] = sinusoidal(self.loudness[i])
            self.rates[i] *= self.settling
        BatSwarm.settle(self, i, y, cost)
