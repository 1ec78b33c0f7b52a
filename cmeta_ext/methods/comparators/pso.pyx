"""Particle swarm optimisation, with a falling inertia weight.

Kennedy and Eberhart, Particle Swarm Optimization, 1995.
"""

from cmeta_ext.kernels.table cimport Acceleration

from cmeta_ext.methods.comparators.shared_options import ASCA_SPEEDS
from cmeta_ext.options import choice, real, whole

FREE_SPEEDS = {"max_speed": 1.0, "rebound": 1.0}  # for papers that list no limit


cdef class Pso(PersonalBest):
    title = "Particle swarm optimisation, with a falling inertia weight"
    reference = "Kennedy and Eberhart, Particle Swarm Optimization, 1995"
    biased = False
    options = {
        "population": whole(30, "particles"),
        "c1": real(2.0, "the pull of a particle's own best point", 0.0),
        "c2": real(2.0, "the pull of the swarm's best point", 0.0),
        "w_start": real(0.9, "the inertia weight at the start"),
        "w_end": real(0.4, "the inertia weight at the end"),
        "max_speed": real(0.2, "the longest step in a coordinate", 0.0, exclusive=True),
        "speed_unit": choice("range", "absolute", meaning="what `max_speed` is measured in"),
        "rebound": real(-0.5, "multiplies the speed of a coordinate that hits a bound", -1.0, 1.0),
    }
    presets = {
        "asca": {"w_start": 1.0, "w_end": 1.0} | ASCA_SPEEDS,
        "fcbaisa": FREE_SPEEDS,
        "fsssa": {"population": 50, "c1": 1.141, "c2": 1.141} | FREE_SPEEDS,
    }

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.w_start, self.w_end = settings["w_start"], settings["w_end"]
        self.velocities = self.doubles("velocities", self.size, self.dim)
        cdef double* limits = self.doubles(None, self.dim)
        cdef double max_speed = settings["max_speed"]
        cdef bint is_relative = settings["speed_unit"] == "range"
        cdef Py_ssize_t j
        for j in range(self.dim):
            limits[j] = max_speed * self.ranges[j] if is_relative else max_speed
        self.acceleration = Acceleration(
            0.0, settings["c1"], settings["c2"], settings["rebound"], self.box[0],
            self.search.best, limits,
        )

    cdef void begin_batch(self) noexcept nogil:
        self.acceleration.inertia = self.w_start + (self.w_end - self.w_start) * self.progress()

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.fly(i, self.velocities + i * self.dim, y)
