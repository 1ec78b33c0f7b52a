"""Simulated annealing with normal steps.

Kirkpatrick, Gelatt and Vecchi, Optimization by Simulated Annealing, 1983.
"""

from libc.math cimport sqrt

from cmeta_ext.engine.cost cimport Cost, no_worse
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.comparators.annealing cimport cooled, tolerates
from cmeta_ext.methods.swarm cimport ALWAYS, Swarm

from cmeta_ext.methods.comparators.shared_options import COOLING, TEMPERATURE
from cmeta_ext.options import real, whole


cdef class Sa(Swarm):
    """Independent chains. A generation is all their moves at one temperature."""

    title = "Simulated annealing with normal steps"
    reference = "Kirkpatrick, Gelatt and Vecchi, Optimization by Simulated Annealing, 1983"
    biased = False
    best_effort = True
    options = {
        "population": whole(8, "independent chains"),
        "temperature": TEMPERATURE,
        "cooling": COOLING,
        "moves": whole(20, "moves of a chain at each temperature"),
        "step": real(0.1, "the typical length of a move, as a share of the range", 0.0),
    }
    presets = {"fsasca": {"population": 1}}
    remembers = (*Swarm.remembers, "temperature")

    cdef public double temperature
    cdef double cooling, deviation

    def __init__(self, search, settings):
        super().__init__(search, settings, ALWAYS, settings["moves"])
        self.temperature, self.cooling = settings["temperature"], settings["cooling"]
        self.deviation = settings["step"] / sqrt(self.dim)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        kernels.pull(
            y, self.dim, self.position(i), self.deviation, self.normals(), self.ranges, self.origin
        )

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        cdef Cost old = self.costs[i]
        if no_worse(cost, old) or tolerates(cost, old, self.temperature, self.random):
            self.place(i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        if self.phase + 1 == self.phases:
            self.temperature = cooled(self.temperature, self.cooling)
