"""Moth-flame optimisation.

Mirjalili, Moth-Flame Optimization Algorithm: A Novel Nature-Inspired Heuristic Paradigm, 2015.
"""

from libc.math cimport lround

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.methods.comparators.shared_options import SPIRAL_SHAPE
from cmeta_ext.options import whole


cdef class Mfo(Swarm):
    title = "Moth-flame optimisation"
    reference = (
        "Mirjalili, Moth-Flame Optimization Algorithm: A Novel Nature-Inspired Heuristic "
        "Paradigm, 2015"
    )
    biased = False
    options = {"population": whole(30, "moths"), "b": SPIRAL_SHAPE}
    presets = {"asca": {}}

    cdef double b
    cdef Py_ssize_t last_flame
    cdef Elite flames

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.b = settings["b"]
        self.flames = self.parts["flames"] = Elite(self.ledger, self.size, self.dim)

    cdef void start(self) noexcept nogil:
        self.flames.fill(self.positions, self.costs)

    cdef void begin_batch(self) noexcept nogil:
        self.last_flame = lround((self.size - 1) * (1.0 - self.progress()))  # Eq. 3.14

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        # A moth whose flame has gone out circles the last one, but keeps its own distance.
        cdef const double* centre = self.flames.point(min(i, self.last_flame))
        kernels.spirals(y, self.dim, -1.0 - self.progress(), 1.0, self.b, self.random)
        kernels.stride(y, self.dim, centre, 1.0, y, 1.0, self.flames.point(i), x)  # Eq. 3.12
        self.flames.offer(i, x, self.costs[i])  # a moth becomes a flame one generation late

    cdef void end_phase(self) noexcept nogil:
        self.flames.merge()
