"""Bat algorithm with collaborative, dynamic learning of an opposite population.

Yong, He, Li and Zhou, A Novel Bat Algorithm Based on Collaborative and Dynamic Learning of Opposite
Population, 2018.
"""

from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, no_worse
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.comparators.bat_swarm cimport BatSwarm

from cmeta_ext.methods.comparators.shared_options import LOUDNESS_DECAY

cdef enum:
    OPPOSITION, FLIGHT


cdef class Cdloba(BatSwarm):
    title = "Bat algorithm with collaborative, dynamic learning of an opposite population"
    reference = (
        "Yong, He, Li and Zhou, A Novel Bat Algorithm Based on Collaborative and Dynamic Learning "
        "of Opposite Population, 2018"
    )
    biased = False
    options = BatSwarm.options | {"alpha": LOUDNESS_DECAY}

    cdef double alpha
    cdef double* candidates  # of the last flight

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases, self.least_loudness, self.alpha = 2, 1.0, settings["alpha"]
        self.candidates = self.doubles("candidates", self.size, self.dim)

    cdef void start(self) noexcept nogil:
        BatSwarm.start(self)
        memcpy(self.candidates, self.positions, self.size * self.dim * sizeof(double))

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double* v = self.velocities + i * self.dim
        if self.phase == OPPOSITION:
            kernels.move(
                y, self.dim, 1.0, self.box.lower, 1.0, self.box.upper,
                self.candidates + i * self.dim,
            )
            return
        self.random_pull(v, v, 0.0, self.max_frequency, self.search.best, x)
        if self.pulses(i):
            self.walk(y, self.search.best, self.loudness[i])
        else:
            self.add(y, x, 1.0, v)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == OPPOSITION:  # these can become the best point, but never a bat
            return
        self.copy(self.candidates + i * self.dim, y)
        if no_worse(cost, self.costs[i]) and self.is_loud(i):
            self.place(i, y, cost)
            self.loudness[i] *= self.alpha
            self.rates[i] *= self.settling
