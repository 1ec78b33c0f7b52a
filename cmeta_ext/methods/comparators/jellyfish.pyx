"""Jellyfish search.

Chou and Truong, A Novel Metaheuristic Optimizer Inspired by Behavior of Jellyfish in Ocean, 2021.
"""

from libc.math cimport fabs, floor

from cmeta_ext.engine.cost cimport better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_other_than, uniform
from cmeta_ext.methods.swarm cimport IF_BETTER, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole


cdef class Jellyfish(Swarm):
    title = "Jellyfish search"
    reference = (
        "Chou and Truong, A Novel Metaheuristic Optimizer Inspired by Behavior of Jellyfish in "
        "Ocean, 2021"
    )
    biased = True
    options = {
        "population": whole(50, "jellyfish", 2),
        "beta": real(3.0, "the weight of the swarm's mean in the current", 0.0),
        "gamma": real(0.1, "the longest passive move, as a share of the range", 0.0),
        "batch": BATCH,
    }
    presets = {"fsasca": {"population": 20, "batch": 1}}

    cdef double beta, gamma
    cdef double* mean

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_BETTER)
        self.beta, self.gamma = settings["beta"], settings["gamma"]
        self.mean = self.doubles("mean", self.dim)

    cdef void begin_generation(self) noexcept nogil:
        self.centroid(self.mean, 0, self.size)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double control = (1.0 - self.progress()) * (2.0 * uniform(self.random) - 1.0)  # Eq. 17
        cdef double direction
        cdef Py_ssize_t k
        if fabs(control) >= 0.5:  # the ocean current, Eq. 11
            self.add(y, self.origin, self.beta * uniform(self.random), self.mean)
            self.random_pull(y, x, 0.0, 1.0, self.search.best, y)
        elif uniform(self.random) <= 1.0 - control:  # active motion, Eq. 16
            k = index_other_than(self.random, self.size, i)
            direction = 1.0 if better(self.costs[k], self.costs[i]) else -1.0  # Eq. 15
            self.random_pull(y, x, 0.0, direction, self.position(k), x)
        else:  # passive motion, Eq. 12
            self.add(y, x, self.gamma * uniform(self.random), self.ranges)
        if not kernels.contains(self.box, y):
            self.wrap(y)

    cdef void wrap(self, double* y) noexcept nogil:
        """What leaves the box comes back in on the other side: Eq. 19."""
        cdef const double* lower = self.box.lower
        cdef const double* upper = self.box.upper
        cdef Py_ssize_t j
        for j in range(self.dim):
            if (y[j] < lower[j]) | (y[j] > upper[j]):
                y[j] -= self.ranges[j] * floor((y[j] - lower[j]) / self.ranges[j])
