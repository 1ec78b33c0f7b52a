"""Butterfly optimisation algorithm.

Arora and Singh, Butterfly Optimization Algorithm: A Novel Approach for Global Optimization, 2019.
"""

from libc.math cimport fabs, pow, sqrt

from cmeta_ext.engine.cost cimport finite_values
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, uniform
from cmeta_ext.methods.swarm cimport IF_NO_WORSE, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole


cdef class Butterfly(Swarm):
    title = "Butterfly optimisation algorithm"
    reference = (
        "Arora and Singh, Butterfly Optimization Algorithm: A Novel Approach for Global "
        "Optimization, 2019"
    )
    biased = True
    options = {
        "population": whole(30, "butterflies", 2),
        "p": real(0.8, "the chance of the global move", 0.0, 1.0),
        "a": real(0.1, "the power of the value in the fragrance", 0.0, 1.0),
        "c": real(0.01, "the sensory modality at the start", 0.0),
        "batch": BATCH,
    }
    presets = {"fcbaisa": {"batch": 1}}
    remembers = (*Swarm.remembers, "modality")

    cdef double p, a, c
    cdef public double modality
    cdef double* stimuli

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)
        self.p, self.a, self.c = settings["p"], settings["a"], settings["c"]
        self.stimuli = self.doubles("stimuli", self.size)

    cdef void begin_generation(self) noexcept nogil:
        finite_values(self.costs, self.size, self.stimuli)
        # What the steps c += 0.025 / (c T) add up to.
        self.modality = sqrt(self.c * self.c + 0.05 * self.progress())

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double fragrance = self.modality * pow(fabs(self.stimuli[i]), self.a)  # Eq. 1
        cdef double r = uniform(self.random)
        cdef Py_ssize_t j, k
        if uniform(self.random) < self.p:  # Eq. 2
            self.add(y, self.origin, r * uniform(self.random), self.search.best)
            kernels.move(y, self.dim, 1.0, x, fragrance, y, x)
        else:  # Eq. 3
            j = index_below(self.random, self.size)
            k = index_other_than(self.random, self.size, j)
            self.add(y, self.origin, r * r, self.position(j))
            kernels.move(y, self.dim, 1.0, x, fragrance, y, self.position(k))
