"""Owl search algorithm.

Jain, Maurya, Rani and Singh, Owl Search Algorithm: A Novel Nature-Inspired Heuristic Paradigm for
Global Optimization, 2018.
"""

from cmeta_ext.engine.cost cimport index_of_best
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.swarm cimport Swarm, standings

from cmeta_ext.options import choice, real, whole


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
        "alpha": choice("move", "generation", meaning="how often the factor of the vole is drawn"),
    }
    presets = {"fcbaisa": {}}

    cdef double beta, alpha
    cdef bint shares_alpha
    cdef const double* vole
    cdef double* standing

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.beta = settings["beta"]
        self.shares_alpha = settings["alpha"] == "generation"
        self.standing = self.doubles(None, self.size)

    cdef void begin_batch(self) noexcept nogil:
        standings(self.costs, self.size, self.standing)
        self.vole = self.position(index_of_best(self.costs, self.size))
        if self.shares_alpha:  # a generation is one batch, so this need not be saved
            self.alpha = 0.5 * uniform(self.random)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double squares = kernels.squared_distance(self.vole, x, self.dim)
        cdef double step = (1.0 - self.standing[i]) / (squares + 1e-16) + uniform(self.random)
        step *= self.beta * (1.0 - self.progress()) * (2 * index_below(self.random, 2) - 1)
        if not self.shares_alpha:
            self.alpha = 0.5 * uniform(self.random)
        kernels.stride(y, self.dim, x, step, NULL, self.alpha, self.vole, x)
