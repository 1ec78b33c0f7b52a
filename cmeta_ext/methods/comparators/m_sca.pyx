"""Self-adaptive sine cosine algorithm with opposition.

Gupta and Deep, A Hybrid Self-Adaptive Sine Cosine Algorithm with Opposition Based Learning, 2019.
"""

from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.comparators.opposition cimport Opposition
from cmeta_ext.methods.comparators.sca_hybrid cimport ScaHybrid
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.options import real


cdef class MSca(Opposition):
    title = "Self-adaptive sine cosine algorithm with opposition"
    reference = (
        "Gupta and Deep, A Hybrid Self-Adaptive Sine Cosine Algorithm with Opposition Based "
        "Learning, 2019"
    )
    biased = True
    options = ScaHybrid.options | {
        "jumping_rate": real(0.1, "the chance that a generation is an opposition step", 0.0, 1.0)
    }
    remembers = (*Swarm.remembers, "jumps")

    cdef double jumping_rate
    cdef public bint jumps

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.jumping_rate = settings["jumping_rate"]

    cdef void begin_generation(self) noexcept nogil:
        self.jumps = uniform(self.random) < self.jumping_rate

    cdef bint opposes(self) noexcept nogil:
        return self.jumps

    cdef void advance(self, Py_ssize_t i, double* y) noexcept nogil:
        self.sca_step(i, y)  # Eq. 3.3 of Mirjalili's SCA
        self.random_pull(y, y, 0.0, 1.0, self.search.best, self.position(i))
