"""Emperor penguin optimiser.

Dhiman and Kumar, Emperor Penguin Optimizer: A Bio-Inspired Algorithm for Engineering Problems,
2018.
"""

from libc.math cimport exp

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.options import real, whole


cdef class Epo(Swarm):
    title = "Emperor penguin optimiser"
    reference = (
        "Dhiman and Kumar, Emperor Penguin Optimizer: A Bio-Inspired Algorithm for Engineering "
        "Problems, 2018"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(30, "penguins"),
        "f": real(2.0, "the strength of the social force", 0.0),
        "l": real(1.5, "the generations over which that force fades", 0.0, exclusive=True),
    }

    cdef double strength, fading, force

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.strength, self.fading = settings["f"], settings["l"]

    cdef void begin_batch(self) noexcept nogil:
        cdef double t = self.generation
        cdef double root = self.strength * exp(-t / self.fading) - exp(-t)  # Eq. 12
        self.force = root * root

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* best = self.search.best
        cdef double* a = self.spare
        # Eq. 7
        cdef double heat = index_below(self.random, 2) + 1.0 / max(1.0 - self.progress(), 1e-9)
        # -A / heat, where A = 2 u (heat + |b - x|) - heat: Eqs. 9 and 10.
        kernels.stride(a, self.dim, self.ones, 1.0 / heat, NULL, 1.0, best, x)
        self.random_pull(a, self.ones, 0.0, -2.0, a, self.origin)
        self.random_pull(y, self.origin, 0.0, 1.0, x, self.origin)
        # Eqs. 8 and 13
        kernels.stride(y, self.dim, best, heat, a, self.force, best, y)  # b - A |S b - u x|
