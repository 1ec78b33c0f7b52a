"""Sine cosine algorithm with chaotic local search and Levy flights.

Huang, Feng, Heidari, Xu, Wang, Liang, Chen and Cai, Rationalized Sine Cosine Optimization with
Efficient Searching Patterns, 2020.
"""

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.papers.sine_cosine cimport Clssca

# These options of Clssca follow the print of another paper.
FIXED = {"r3_min": 0.0, "chaos_start": "generation", "lambda_unit": "evaluation"}


cdef class Clsca(Clssca):
    """Between the two phases, each member tries itself scaled by a Levy step."""

    title = "Sine cosine algorithm with chaotic local search and Levy flights"
    reference = (
        "Huang, Feng, Heidari, Xu, Wang, Liang, Chen and Cai, Rationalized Sine Cosine "
        "Optimization with Efficient Searching Patterns, 2020"
    )
    options = {name: option for name, option in Clssca.options.items() if name not in FIXED}
    presets = {"asca": {}}
    remembers = (*Clssca.remembers, "in_levy_phase")

    cdef public bint in_levy_phase
    cdef double* flights

    def __init__(self, search, settings):
        super().__init__(search, settings | FIXED)
        self.flights = self.doubles(None, self.size)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef const double* x
        cdef Py_ssize_t i
        if not self.in_levy_phase:
            return Clssca.propose(self, batch)
        kernels.levy(self.random, 1.5, self.flights, self.size)
        for i in range(self.size):
            x = self.position(i)
            kernels.move(batch + i * self.dim, self.dim, 1.0 + self.flights[i], x, 0.0, x, x)
        return self.size

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        if self.in_levy_phase:
            self.keep_improvements(batch, costs)
            self.in_levy_phase = False
            return False
        self.in_levy_phase = not self.in_chaotic_phase
        return Clssca.absorb(self, batch, costs, count)
