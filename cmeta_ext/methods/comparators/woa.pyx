"""Whale optimisation algorithm.

Mirjalili and Lewis, The Whale Optimization Algorithm, 2016.
"""

from libc.math cimport M_PI, cos, exp, fabs

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.methods.comparators.shared_options import SPIRAL_SHAPE
from cmeta_ext.options import whole


cdef class Woa(Swarm):
    title = "Whale optimisation algorithm"
    reference = "Mirjalili and Lewis, The Whale Optimization Algorithm, 2016"
    biased = True
    options = {"population": whole(30, "whales"), "b": SPIRAL_SHAPE}
    presets = {"asca": {}}

    cdef double b

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.b = settings["b"]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* prey = self.search.best
        cdef double progress = self.progress(), turns, a
        if uniform(self.random) < 0.5:  # the bubble net
            turns = 1.0 - (2.0 + progress) * uniform(self.random)
            a = exp(self.b * turns) * cos(2.0 * M_PI * turns)
            kernels.stride(y, self.dim, prey, a, NULL, 1.0, prey, x)  # Eq. 2.5
            return
        a = (2.0 - 2.0 * progress) * (2.0 * uniform(self.random) - 1.0)  # Eq. 2.3
        if fabs(a) >= 1:
            prey = self.random_prey(i, y - i * self.dim)  # Eqs. 2.7 and 2.8
        # Eqs. 2.1, 2.2 and 2.4
        kernels.stride(y, self.dim, prey, -a, NULL, 2.0 * uniform(self.random), prey, x)

    cdef const double* random_prey(self, Py_ssize_t i, const double* moved) noexcept nogil:
        """Each coordinate from a whale of its own. Those before i have already moved."""
        cdef const double* waiting = self.positions
        cdef double* prey = self.uniforms()
        cdef Py_ssize_t dim = self.dim, j, k
        for j in range(dim):
            k = <Py_ssize_t>(prey[j] * self.size)
            prey[j] = (moved if k < i else waiting)[k * dim + j]
        return prey

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        # `random_prey` needs the whole pass in one batch.
        return super().is_valid_state(is_running, pending) and self.next_member in (0, self.size)
