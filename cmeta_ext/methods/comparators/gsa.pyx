"""Gravitational search algorithm.

Rashedi, Nezamabadi-pour and Saryazdi, GSA: A Gravitational Search Algorithm, 2009.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport lround, sqrt

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.comparators.fading cimport fading
from cmeta_ext.methods.swarm cimport Elite, Swarm, standings

from cmeta_ext.options import real, whole


cdef class Gsa(Swarm):
    title = "Gravitational search algorithm"
    reference = "Rashedi, Nezamabadi-pour and Saryazdi, GSA: A Gravitational Search Algorithm, 2009"
    biased = True
    options = {
        "population": whole(50, "masses"),
        "gravity": real(100.0, "the gravitational constant at the start", 0.0),
        "decay": real(20.0, "it ends at exp(-decay) times that", 0.0),
        "final_share": real(0.02, "the share of the masses that attract at the end", 0.0, 1.0),
    }
    presets = {
        # Both schedules run 30 times too slowly.
        "asca": {"population": 30, "decay": 20.0 / 30, "final_share": 1 - 0.98 / 30},
        "fcbaisa": {"population": 30},
    }
    remembers = (*Swarm.remembers, "attractors")

    cdef double gravity, decay, final_share
    cdef public Py_ssize_t attractors
    cdef Elite before  # the members as the generation began
    cdef double* pulls  # G M, by row of `before`
    cdef double* distances
    cdef double* velocities

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.bound_batch_work()
        self.gravity, self.decay = settings["gravity"], settings["decay"]
        self.final_share = settings["final_share"]
        self.before = self.parts["before"] = Elite(self.ledger, self.size, self.dim)
        self.pulls = self.doubles("pulls", self.size)
        self.distances = self.doubles(None, self.size)
        self.velocities = self.doubles("velocities", self.size, self.dim)

    cdef void begin_generation(self) noexcept nogil:
        cdef double progress = self.progress(), total = 0.0
        cdef double gravity = self.gravity * fading(self.decay * progress)  # Eq. 28
        cdef Py_ssize_t i
        self.before.fill(self.positions, self.costs)
        self.attractors = max(lround(self.size * (1.0 - (1.0 - self.final_share) * progress)), 1)
        standings(self.costs, self.size, self.pulls)  # Eq. 15
        for i in range(self.size):
            total += self.pulls[i]
        for i in range(self.size):
            self.pulls[i] *= gravity / total  # Eq. 16

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double* v = self.velocities + i * self.dim
        cdef double pull
        cdef Py_ssize_t k
        for k in range(self.attractors):  # apart from the pulls, so that they overlap in time
            self.distances[k] = sqrt(kernels.squared_distance(self.before.point(k), x, self.dim))
        self.random_pull(v, self.origin, 0.0, 1.0, v, self.origin)  # Eq. 11
        for k in range(self.attractors):
            pull = self.pulls[self.before.ranking[k]] / (self.distances[k] + DBL_EPSILON)
            self.random_pull(v, v, 0.0, pull, self.before.point(k), x)  # Eq. 21
        self.add(y, x, 1.0, v)
        kernels.redraw(self.box, self.random, y, 1)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return super().is_valid_state(is_running, pending) and self.attractors <= self.size
