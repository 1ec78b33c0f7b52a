"""Seagull optimisation algorithm.

Dhiman and Kumar, Seagull Optimization Algorithm: Theory and Its Applications for Large-Scale
Industrial Engineering Problems, 2019.
"""

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.methods.comparators.shared_options import SPIRAL_SHAPE
from cmeta_ext.options import real, whole


cdef class Seagull(Swarm):
    title = "Seagull optimisation algorithm"
    reference = (
        "Dhiman and Kumar, Seagull Optimization Algorithm: Theory and Its Applications for "
        "Large-Scale Industrial Engineering Problems, 2019"
    )
    biased = True
    options = {
        "population": whole(30, "seagulls"),
        "fc": real(2.0, "the first value of the amplitude, which falls to 0", 0.0),
        "b": SPIRAL_SHAPE,
    }
    presets = {"fsssa": {"population": 50}}

    cdef double fc, b

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.fc, self.b = settings["fc"], settings["b"]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* best = self.search.best
        cdef double a = self.fc * (1.0 - self.progress())
        self.add(y, self.origin, a, x)  # the migration: Eq. 5
        self.random_pull(y, y, -a, a, best, x)
        kernels.spirals(self.spare, self.dim, 1.0, a, self.b, self.random)  # the attack
        kernels.pull(y, self.dim, best, 1.0, self.spare, y, self.origin)
