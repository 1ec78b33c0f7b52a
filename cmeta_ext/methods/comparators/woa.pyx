"""Spirals and damped waves about the best points: whales, moths, seagulls and transients."""

from libc.math cimport M_PI, M_SQRT2, cos, exp, fabs, lround, sin

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.options import real, whole

SHAPE = real(1.0, "the shape of the logarithmic spiral", -100.0, 100.0)


cdef class Woa(Swarm):
    title = "Whale optimisation algorithm"
    reference = "Mirjalili and Lewis, The Whale Optimization Algorithm, 2016"
    biased = True
    options = {"population": whole(30, "whales"), "b": SHAPE}
    presets = {"asca": {}}

    cdef double b

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.b = settings["b"]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* prey = self.search.best
        cdef double progress = self.progress(), turns, a
        if uniform(self.random) < 0.5:  # the bubble net
            turns = 1.0 - (2.0 + progress) * uniform(self.random)
            a = exp(self.b * turns) * cos(2.0 * M_PI * turns)
            kernels.stride(y, self.dim, prey, a, NULL, 1.0, prey, x)
            return
        a = (2.0 - 2.0 * progress) * (2.0 * uniform(self.random) - 1.0)
        if fabs(a) >= 1:
            prey = self.random_prey(i, y - i * self.dim)
        kernels.stride(y, self.dim, prey, -a, NULL, 2.0 * uniform(self.random), prey, x)

    cdef const double* random_prey(self, Py_ssize_t i, const double* moved) noexcept nogil:
        """Each coordinate from a whale of its own. Those before i have already moved."""
        cdef const double* waiting = self.positions
        cdef double* prey = self.uniforms()
        cdef Py_ssize_t dim = self.dim, j, k
        for j in range(dim):
            k = <Py_ssize_t>(prey[j] * self.size)
            prey[j] = (moved if k < i else waiting)[k * dim + j]
        return prey

    def is_sound(self, bint is_running, Py_ssize_t pending):
        # `random_prey` needs the whole pass in one batch.
        return super().is_sound(is_running, pending) and self.next_member in (0, self.size)


cdef class Mfo(Swarm):
    title = "Moth-flame optimisation"
    reference = (
        "Mirjalili, Moth-Flame Optimization Algorithm: A Novel Nature-Inspired Heuristic "
        "Paradigm, 2015"
    )
    biased = False
    options = {"population": whole(30, "moths"), "b": SHAPE}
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
        "b": SHAPE,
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
        self.add(y, self.origin, a, x)  # the migration
        self.random_pull(y, y, -a, a, best, x)
        kernels.spirals(self.spare, self.dim, 1.0, a, self.b, self.random)  # the attack
        kernels.pull(y, self.dim, best, 1.0, self.spare, y, self.origin)


cdef class Transient(Swarm):
    title = "Transient search optimisation"
    reference = (
        "Qais, Hasanien and Alghuwainem, Transient Search Optimization: A New Meta-Heuristic "
        "Optimization Algorithm, 2020"
    )
    biased = True
    options = {
        "population": whole(30, "members"),
        "k": real(1.0, "how far the weight of the best point may exceed 1", 0.0),
    }
    presets = {"fcbaisa": {"k": 0.85}}

    cdef double k

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.k = settings["k"]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* best = self.search.best
        cdef double z = 2.0 - 2.0 * self.progress()
        cdef double time = z * (2.0 * uniform(self.random) - 1.0)
        cdef double c = 1.0 + self.k * z * uniform(self.random), decay = exp(-time)
        if uniform(self.random) < 0.5:  # a first-order circuit
            self.add(y, x, -c, best)
            self.add(y, best, decay, y)
        else:  # a second-order one, whose cosine and sine add up to this wave
            decay *= M_SQRT2 * sin(2.0 * M_PI * (time + 0.125))
            kernels.stride(y, self.dim, best, decay, NULL, c, best, x)
