"""Transient search optimisation.

Qais, Hasanien and Alghuwainem, Transient Search Optimization: A New Meta-Heuristic Optimization
Algorithm, 2020.
"""

from libc.math cimport M_PI, M_SQRT2, exp, sin

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.options import real, whole


cdef class Transient(Swarm):
    title = "Transient search optimisation"
    reference = (
        "Qais, Hasanien and Alghuwainem, Transient Search Optimization: A New Meta-Heuristic "
        "Optimization Algorithm, 2020"
    )
    biased = True
    options = {
        "population": whole(30, "members"),
        "k": real(1.0, "how far the weight of the best point may exceed 1", 0.0),
    }
    presets = {"fcbaisa": {"k": 0.85}}

    cdef double k

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.k = settings["k"]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* best = self.search.best
        cdef double z = 2.0 - 2.0 * self.progress()
        cdef double time = z * (2.0 * uniform(self.random) - 1.0)
        cdef double c = 1.0 + self.k * z * uniform(self.random), decay = exp(-time)
        if uniform(self.random) < 0.5:  # a first-order circuit
            self.add(y, x, -c, best)
            self.add(y, best, decay, y)
        else:  # a second-order one, whose cosine and sine add up to this wave
            decay *= M_SQRT2 * sin(2.0 * M_PI * (time + 0.125))
            kernels.stride(y, self.dim, best, decay, NULL, c, best, x)
