"""Owl search algorithm.

Jain, Maurya, Rani and Singh, Owl Search Algorithm: A Novel Nature-Inspired Heuristic Paradigm for
Global Optimization, 2018.
"""

from cmeta_ext.engine.cost cimport index_of_best
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.swarm cimport Swarm, standings

from cmeta_ext.options import real, whole


cdef class Owl(Swarm):
    title = "Owl search algorithm"
    reference = (
        "Jain, Maurya, Rani and Singh, Owl Search Algorithm: A Novel Nature-Inspired Heuristic "
        "Paradigm for Global Optimization, 2018"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(30, "owls"),
        "beta": real(1.9, "the first value of the amplitude, which falls to 0", 0.0),
    }
    presets = {"fcbaisa": {}}

    cdef double beta
    cdef const double* vole
    cdef double* standing

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.beta = settings["beta"]
        self.standing = self.doubles(None, self.size)

    cdef void begin_batch(self) noexcept nogil:
        standings(self.costs, self.size, self.standing)
        self.vole = self.position(index_of_best(self.costs, self.size))

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double squares = kernels.squared_distance(self.vole, x, self.dim)
        cdef double step = (1.0 - self.standing[i]) / (squares + 1e-16) + uniform(self.random)
        step *= self.beta * (1.0 - self.progress()) * (2 * index_below(self.random, 2) - 1)
        kernels.stride(y, self.dim, x, step, NULL, 0.5 * uniform(self.random), self.vole, x)
