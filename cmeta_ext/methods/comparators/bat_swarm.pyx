"""The frame of the bat algorithm and its variants. The equations are Yang's, of 2010."""

from libc.math cimport exp

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport IF_NO_WORSE, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole


cdef class BatSwarm(Swarm):
    """The flight, and each bat's loudness A and pulse rate r."""

    options = {
        "population": whole(30, "bats"),
        "max_frequency": real(2.0, "the highest frequency; the lowest is 0", 0.0),
        "gamma": real(0.9, "how fast the pulse rate settles", 0.0),
        "batch": BATCH,
    }
    presets = {"asca": {"batch": 1}}
    remembers = (*Swarm.remembers, "settling")

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)
        self.max_frequency, self.gamma = settings["max_frequency"], settings["gamma"]
        self.velocities = self.doubles("velocities", self.size, self.dim)
        self.loudness = self.doubles("loudness", self.size)
        self.rates = self.doubles("rates", self.size)
        self.record = self.cost_array("record", 1)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.loudness[i] = self.least_loudness + uniform(self.random)
            self.rates[i] = uniform(self.random)
        self.record[0] = self.search.best_cost[0]

    cdef void begin_generation(self) noexcept nogil:
        self.settling = 1.0 - exp(-min(self.gamma * (self.generation + 1), 40.0))  # Eq. 6

    cdef void fly(self, Py_ssize_t i, double* y, double direction) noexcept nogil:
        """v += q (best - x), and y = x + v."""
        cdef const double* x = self.position(i)
        cdef double* v = self.velocities + i * self.dim
        cdef double frequency = direction * self.max_frequency * uniform(self.random)  # Eq. 2
        kernels.move(v, self.dim, 1.0, v, frequency, self.search.best, x)  # Eq. 3
        self.add(y, x, 1.0, v)  # Eq. 4

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        Swarm.settle(self, i, y, cost)
        if better(cost, self.record[0]):
            self.record[0] = cost
