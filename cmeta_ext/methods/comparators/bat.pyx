"""Bat algorithm.

Yang, A New Metaheuristic Bat-Inspired Algorithm, 2010.
"""

from libc.math cimport pow

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.comparators.bat_swarm cimport BatSwarm

from cmeta_ext.methods.comparators.shared_options import LOUDNESS_DECAY
from cmeta_ext.options import choice, whole


cdef class Bat(BatSwarm):
    title = "Bat algorithm"
    reference = "Yang, A New Metaheuristic Bat-Inspired Algorithm, 2010"
    biased = False
    options = BatSwarm.options | {
        "population": whole(20, "bats"),
        "gamma": BatSwarm.options["gamma"].defaulting_to(0.1),
        "alpha": LOUDNESS_DECAY.defaulting_to(0.97),
        "loudness": choice(
            "shared", "individual", meaning="one that falls each generation, or one for each bat"
        ),
    }
    presets = {
        "asca": {
            "population": 30, "gamma": 0.9, "alpha": 0.9, "loudness": "individual", "batch": 1
        }
    }
    remembers = (*BatSwarm.remembers, "shared_loudness")

    cdef double alpha
    cdef bint is_shared
    cdef public double shared_loudness

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.alpha, self.is_shared = settings["alpha"], settings["loudness"] == "shared"
        self.least_loudness = 1.0

    cdef void begin_generation(self) noexcept nogil:
        BatSwarm.begin_generation(self)
        # The floor keeps the steps clear of subnormal numbers, which are slow.
        self.shared_loudness = max(pow(self.alpha, self.generation + 1.0), 1e-290)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.is_shared:
            self.fly(i, y, -1.0)  # the author's sign: away from the best point
            if uniform(self.random) < self.settling:
                self.walk(y, self.search.best, 0.1 * self.shared_loudness)  # Eq. 5
        else:
            self.fly(i, y, 1.0)  # Eqs. 2 to 4
            if self.pulses(i):
                self.walk(y, self.search.best, self.loudness[i])

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.is_shared:
            if uniform(self.random) > self.shared_loudness:
                BatSwarm.settle(self, i, y, cost)
            return
        if better(cost, self.record[0]) and self.is_loud(i):
            self.loudness[i] *= self.alpha  # Eq. 6
            self.rates[i] *= self.settling
        BatSwarm.settle(self, i, y, cost)
