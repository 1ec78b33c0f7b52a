"""Chaos-enhanced sine cosine algorithm.

Lin, Wu, Heidari, Xu, Chen, Geng, Li and Li, Predicting Intentions of Students for Master Programs
Using a Chaos-Induced Sine Cosine-Based Fuzzy K-Nearest Neighbor Classifier, 2019.
"""

from libc.float cimport DBL_MAX
from libc.string cimport memcpy

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport SIN_TURNS
from cmeta_ext.methods.chaos cimport tent
from cmeta_ext.methods.comparators.sca_hybrid cimport ScaHybrid
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.options import choice, real

cdef double LOWEST_FACTOR = -1e100  # the moves and the saved state stay finite


cdef class Cesca(ScaHybrid):
    title = "Chaos-enhanced sine cosine algorithm"
    reference = (
        "Lin, Wu, Heidari, Xu, Chen, Geng, Li and Li, Predicting Intentions of Students for "
        "Master Programs Using a Chaos-Induced Sine Cosine-Based Fuzzy K-Nearest Neighbor "
        "Classifier, 2019"
    )
    biased = True
    options = ScaHybrid.options | {
        "chaos_start": real(None, "the first term of the tent map; None draws it", 0.0, 1.0),
        "overflow": choice(
            "clamp", "halt", meaning="whether the members still move once the map has overflowed"
        ),
    }
    # From 0.7 the map reaches 1, and rounding then sends it off to minus infinity.
    presets = {"asca": {"chaos_start": 0.7}}
    remembers = (*Swarm.remembers, "chaos")

    cdef public double chaos
    cdef double lowest_term

    def __init__(self, search, settings):
        super().__init__(search, settings)
        start = settings["chaos_start"]
        self.chaos = uniform(self.random) if start is None else start
        self.lowest_term = -DBL_MAX if settings["overflow"] == "halt" else LOWEST_FACTOR

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double factor = max(self.chaos, LOWEST_FACTOR)
        if self.chaos == -DBL_MAX:  # in the public program every point is NaN from here on
            memcpy(y, x, self.dim * sizeof(double))
            return
        kernels.elementary(SIN_TURNS, self.uniforms(), NULL, y, self.dim)
        kernels.stride(y, self.dim, x, self.amplitude(), y, factor, self.search.best, x)

    cdef void end_phase(self) noexcept nogil:
        self.chaos = max(tent(self.chaos), self.lowest_term)
