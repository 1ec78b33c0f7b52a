"""Giza pyramids construction.

Harifi, Mohammadzadeh, Khalilian and Ebrahimnejad, Giza Pyramids Construction: An Ancient-Inspired
Metaheuristic Algorithm for Optimization, 2021.
"""

from libc.math cimport M_PI, cos, sin

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.options import choice, real, whole

cdef double GRAVITY = 9.8


cdef class Gpc(Swarm):
    title = "Giza pyramids construction"
    reference = (
        "Harifi, Mohammadzadeh, Khalilian and Ebrahimnejad, Giza Pyramids Construction: An "
        "Ancient-Inspired Metaheuristic Algorithm for Optimization, 2021"
    )
    biased = True
    options = {
        "population": whole(20, "workers"),
        "angle": real(14.0, "the slope of the ramp, in degrees", 0.0, 90.0, exclusive=True),
        "substitution": real(0.5, "the crossover rate", 0.0, 1.0),
        "rule": choice("product", "sum", meaning="how the worker's move joins the stone's"),
    }
    presets = {"fsasca": {}, "general": {"rule": "sum"}}

    cdef double sine, cosine, substitution
    cdef bint multiplies
    cdef Elite survivors

    def __init__(self, search, settings):
        super().__init__(search, settings)
        cdef double angle = settings["angle"] * M_PI / 180.0
        self.sine, self.cosine = sin(angle), cos(angle)
        self.substitution, self.multiplies = settings["substitution"], settings["rule"] == "product"
        self.survivors = self.parts["survivors"] = Elite(self.ledger, self.size, self.dim)

    cdef void start(self) noexcept nogil:
        self.survivors.fill(self.positions, self.costs)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double speed = uniform(self.random), friction = 1.0 + 9.0 * uniform(self.random)
        cdef double height = speed * speed / (2.0 * GRAVITY)
        cdef double stone = height / (self.sine + friction * self.cosine)
        cdef double worker = 0.5 * height / self.sine
        self.add(y, x, stone, self.ones)
        if self.multiplies:
            kernels.pull(y, self.dim, self.origin, worker, self.ranges, y, self.origin)
            self.random_pull(y, self.origin, -1.0, 1.0, y, self.origin)
        else:
            self.random_pull(y, y, -worker, worker, self.ranges, self.origin)
        self.cross(y, x, self.substitution)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        self.survivors.offer(i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        self.survivors.merge()
        self.survivors.copy_to(self.positions, self.costs)
