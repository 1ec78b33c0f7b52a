"""Cuckoo search.

Yang and Deb, Cuckoo Search via Lévy Flights, 2009.
"""

from libc.stdint cimport int64_t

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport IF_NO_WORSE, Swarm

from cmeta_ext.methods.comparators.shared_options import LEVY_OPTIONS
from cmeta_ext.options import real, whole

cdef enum:
    LAYING, DISCOVERY


cdef class Cuckoo(Swarm):
    title = "Cuckoo search"
    reference = "Yang and Deb, Cuckoo Search via Lévy Flights, 2009"
    biased = False
    options = {
        "population": whole(25, "nests"),
        "discovery": real(0.25, "pa: the chance that a coordinate sits out the walk", 0.0, 1.0),
    } | LEVY_OPTIONS
    presets = {"fsasca": {"population": 20, "step": 0.25}}

    cdef double discovery, step, stride
    cdef int64_t* pairs  # two permutations of the nests

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE, 2)
        self.discovery, self.step = settings["discovery"], settings["step"]
        self.use_levy_steps(settings["levy_beta"])
        self.pairs = self.indices(None, 2 * self.size)

    cdef void begin_batch(self) noexcept nogil:
        if self.phase == DISCOVERY:
            self.shuffle(self.pairs)
            self.shuffle(self.pairs + self.size)
            self.stride = uniform(self.random)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef Py_ssize_t dim = self.dim
        if self.phase == LAYING:
            kernels.pull(y, dim, self.origin, 1.0, self.normals(), x, self.search.best)
            kernels.pull(y, dim, x, self.step, self.levy_steps(), y, self.origin)  # Eq. 1
        else:
            kernels.move(
                y, dim, 1.0, x, self.stride,
                self.position(self.pairs[i]), self.position(self.pairs[self.size + i]),
            )
            kernels.mix(y, dim, self.discovery, x, y, self.random)
