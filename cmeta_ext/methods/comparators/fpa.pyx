"""Flower pollination algorithm.

Yang, Flower Pollination Algorithm for Global Optimization, 2012.
"""

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, uniform
from cmeta_ext.methods.swarm cimport IF_NO_WORSE, Swarm

from cmeta_ext.methods.comparators.shared_options import LEVY_OPTIONS
from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole


cdef class Fpa(Swarm):
    title = "Flower pollination algorithm"
    reference = "Yang, Flower Pollination Algorithm for Global Optimization, 2012"
    biased = False
    options = {
        "population": whole(20, "flowers", 2),
        "p": real(0.8, "the chance of local pollination rather than a Levy flight", 0.0, 1.0),
        **LEVY_OPTIONS,
        "batch": BATCH,
    }
    presets = {"fsasca": {"batch": 1}}

    cdef double p, step

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)
        self.p, self.step = settings["p"], settings["step"]
        self.use_levy_steps(settings["levy_beta"])

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef Py_ssize_t a, b
        if uniform(self.random) < self.p:
            a = index_below(self.random, self.size)
            b = index_other_than(self.random, self.size, a)
            kernels.move(  # Eq. 3
                y, self.dim, 1.0, x, uniform(self.random), self.position(a), self.position(b)
            )
        else:
            kernels.pull(y, self.dim, x, self.step, self.levy_steps(), x, self.search.best)  # Eq. 1
