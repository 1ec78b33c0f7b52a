"""Sine cosine algorithm with differential evolution.

Nenavath and Jatoth, Hybridizing Sine Cosine Algorithm with Differential Evolution for Global
Optimization and Object Tracking, 2018.
"""

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.methods.comparators.sca_hybrid cimport ScaHybrid

from cmeta_ext.options import choice, real, whole

cdef enum:
    SINE_COSINE, EVOLUTION


cdef class Scade(ScaHybrid):
    title = "Sine cosine algorithm with differential evolution"
    reference = (
        "Nenavath and Jatoth, Hybridizing Sine Cosine Algorithm with Differential Evolution for "
        "Global Optimization and Object Tracking, 2018"
    )
    biased = True
    options = ScaHybrid.options | {
        "population": whole(30, "members", 4),
        "crossover": real(0.8, "the crossover rate", 0.0, 1.0),
        "donors": choice("whole", "first_coordinate", meaning="what is read of the three donors"),
    }
    presets = {"asca": {"donors": "first_coordinate"}}

    cdef double crossover
    cdef bint reads_first_coordinate

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases, self.crossover = 2, settings["crossover"]
        self.reads_first_coordinate = settings["donors"] == "first_coordinate"

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == SINE_COSINE:
            self.sca_step(i, y)  # Eq. 3.3 of Mirjalili's SCA
            return
        cdef Py_ssize_t donors[3]
        self.pick_others(i, donors)
        cdef const double* base = self.position(donors[0])
        cdef const double* a = self.position(donors[1])
        cdef const double* b = self.position(donors[2])
        cdef double gap = a[0] - b[0]
        if self.reads_first_coordinate:
            self.add(y, self.origin, base[0], self.ones)
            self.random_pull(y, y, 0.2 * gap, 0.8 * gap, self.ones, self.origin)
        else:
            self.random_pull(y, base, 0.2, 0.8, a, b)
        self.cross(y, self.position(i), self.crossover)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == SINE_COSINE or better(cost, self.costs[i]):
            self.place(i, y, cost)
