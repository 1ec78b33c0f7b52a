"""White shark optimiser.

Braik, Hammouri, Atwan, Al-Betar and Awadallah, White Shark Optimizer: A Novel Bio-Inspired
Meta-Heuristic Algorithm for Global Optimization Problems, 2022.
"""

from libc.math cimport exp, fabs, floor, log, sqrt
from libc.string cimport memcpy

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.comparators.bound_checked cimport BoundChecked

from cmeta_ext.options import real, whole


cdef class WhiteShark(BoundChecked):
    """A shark swims on outside the box: `aims` has its place, `positions` its last one inside."""

    title = "White shark optimiser"
    reference = (
        "Braik, Hammouri, Atwan, Al-Betar and Awadallah, White Shark Optimizer: A Novel "
        "Bio-Inspired Meta-Heuristic Algorithm for Global Optimization Problems, 2022"
    )
    biased = True
    options = {
        "population": whole(50, "sharks"),
        "tau": real(4.11, "sets the constriction factor", 4.0),
        "f_min": real(0.07, "the lowest frequency of the wavy motion", 0.0, exclusive=True),
        "f_max": real(0.75, "the highest frequency", 0.0, exclusive=True),
        "a0": real(6.25, "a shark rests with a chance of at most 1 / a0", 1.0),
        "a1": real(100.0, "the generations over which that chance rises", 0.0, exclusive=True),
        "a2": real(0.0005, "the final chance that a coordinate joins the school", 0.0),
    }
    presets = {"fsssa": {}}

    cdef double constriction, frequency, a0, a1, a2
    cdef double* velocities

    def __init__(self, search, settings):
        super().__init__(search, settings)
        cdef double tau = settings["tau"], low = settings["f_min"], high = settings["f_max"]
        if low > high:
            raise ValueError(f"f_min must not exceed f_max, but they are {low} and {high}")
        self.constriction = 2.0 / fabs(2.0 - tau - sqrt(tau * (tau - 4.0)))  # Eq. 9
        self.frequency = low + (high - low) / (high + low)
        self.a0, self.a1, self.a2 = settings["a0"], settings["a1"], settings["a2"]
        self.velocities = self.doubles("velocities", self.size, self.dim)

    cdef void start(self) noexcept nogil:
        BoundChecked.start(self)
        memcpy(self.aims, self.positions, self.size * self.dim * sizeof(double))

    cdef void begin_generation(self) noexcept nogil:
        cdef double progress = self.progress(), pull
        # T, at the pace so far.
        cdef double horizon = (self.generation + 1) / progress if progress > 0 else 1e9
        # Eq. 15
        cdef double rest = 1.0 / (self.a0 + exp(min((0.5 - progress) * horizon / self.a1, 700.0)))
        cdef double* x
        cdef double* v
        cdef Py_ssize_t i
        for i in range(self.size):
            x, v = self.aim(i), self.velocities + i * self.dim
            pull = 2.0 * uniform(self.random)
            pull -= uniform(self.random)
            pull -= uniform(self.random)
            pull = fabs(pull) / (1.0 + 2.0 * uniform(self.random))
            kernels.move(
                v, self.dim, self.constriction, v, pull,
                self.memory(index_below(self.random, self.size)), x,
            )
            if uniform(self.random) < rest:  # Eq. 10
                kernels.clip(self.box, x, 1)
            else:
                self.add(x, x, 1.0 / self.frequency, v)
        self.school(self.a2 * progress)  # Eq. 18
        self.mark_those_inside()

    cdef void school(self, double rate) noexcept nogil:
        """Reset each coordinate with the chance 1 - exp(-rate), by skipping to the next one."""
        cdef Py_ssize_t dim = self.dim, at
        cdef double best, y, reach, place = -1.0
        while rate > 0:
            place += 1.0 + floor(-log(1.0 - uniform(self.random)) / rate)
            if not place < self.size * dim:
                return
            at = <Py_ssize_t>place
            best, reach = self.search.best[at % dim], uniform(self.random)
            # Eqs. 16 and 17
            y = best + (2.0 * uniform(self.random) - 1.0) * reach * fabs(best - self.aims[at])
            if at >= dim:
                y = 0.5 * uniform(self.random) * (y + self.aims[at - dim])
            self.aims[at] = y
