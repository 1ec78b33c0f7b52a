"""Chaotic bat algorithm with a random black hole.

Liang, Liu, Shen, Li and Man, A Hybrid Bat Algorithm for Economic Dispatch with Random Wind Power,
2018.
"""

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport normal, uniform
from cmeta_ext.methods.chaos cimport tent
from cmeta_ext.methods.comparators.bat_swarm cimport BatSwarm


cdef class Rcba(BatSwarm):
    title = "Chaotic bat algorithm with a random black hole"
    reference = (
        "Liang, Liu, Shen, Li and Man, A Hybrid Bat Algorithm for Economic Dispatch with Random "
        "Wind Power, 2018"
    )
    biased = False
    remembers = (*BatSwarm.remembers, "offset", "capture")

    cdef public double offset, capture  # of the generation's black hole

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        BatSwarm.start(self)
        for i in range(self.size):
            self.rates[i] = 0.5

    cdef void begin_generation(self) noexcept nogil:
        BatSwarm.begin_generation(self)
        self.offset = normal(self.random)
        self.capture = uniform(self.random)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* best = self.search.best
        cdef double* hole = self.spare
        self.fly(i, y, 1.0)
        if self.pulses(i):
            self.walk(y, best, self.loudness[i])
            self.add(hole, best, self.offset, self.ones)
            kernels.mix(y, self.dim, self.capture, hole, y, self.random)
        self.loudness[i] = tent(self.loudness[i])
        self.rates[i] *= self.settling
