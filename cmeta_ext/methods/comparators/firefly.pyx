"""Firefly algorithm.

Yang, Firefly Algorithms for Multimodal Optimization, 2009.
"""

from libc.math cimport pow

from cmeta_ext.engine.cost cimport better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.comparators.fading cimport fading
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.options import real, whole


cdef class Firefly(Swarm):
    title = "Firefly algorithm"
    reference = "Yang, Firefly Algorithms for Multimodal Optimization, 2009"
    biased = False
    options = {
        "population": whole(20, "fireflies"),
        "alpha": real(0.5, "the width of the noise at the start, as a share of the range", 0.0),
        "alpha_decay": real(1e-4 / 0.9, "the share of alpha that is left at the end", 0.0, 1.0),
        "beta_min": real(0.2, "the attraction from afar; it is 1 at no distance", 0.0, 1.0),
        "gamma": real(1.0, "the absorption of light", 0.0),
    }
    # The schedule runs 30 times too slowly.
    presets = {"asca": {"population": 30, "alpha_decay": (1e-4 / 0.9) ** (1.0 / 30)}}
    remembers = (*Swarm.remembers, "noise")

    cdef double alpha, alpha_decay, beta_min, gamma
    cdef public double noise
    cdef Elite before  # the members as the generation began

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.bound_batch_work()
        self.alpha, self.alpha_decay = settings["alpha"], settings["alpha_decay"]
        self.beta_min, self.gamma = settings["beta_min"], settings["gamma"]
        self.before = self.parts["before"] = Elite(self.ledger, self.size, self.dim)

    cdef void begin_generation(self) noexcept nogil:
        self.before.fill(self.positions, self.costs)
        self.noise = 0.5 * self.alpha * pow(self.alpha_decay, self.progress())

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        """A step towards each brighter firefly, the brightest first."""
        cdef const double* brighter
        cdef double light
        cdef Py_ssize_t k = 0
        self.copy(y, self.position(i))
        while k < self.size and better(self.before.cost(k), self.costs[i]):
            brighter = self.before.point(k)
            # Eqs. 6 and 8
            light = fading(self.gamma * kernels.squared_distance(brighter, y, self.dim))
            kernels.move(  # Eq. 9
                y, self.dim, 1.0, y, self.beta_min + (1.0 - self.beta_min) * light, brighter, y
            )
            self.random_pull(y, y, -self.noise, self.noise, self.ranges, self.origin)
            k += 1
