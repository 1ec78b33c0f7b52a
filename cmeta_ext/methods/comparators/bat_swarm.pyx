"""The bat algorithm, and its chaotic and opposition-based variants."""

from libc.math cimport exp, pow
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better, no_worse
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport normal, uniform
from cmeta_ext.methods.chaos cimport sinusoidal, tent
from cmeta_ext.methods.swarm cimport IF_NO_WORSE, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import choice, real, whole

ALPHA = real(0.9, "the factor by which the loudness falls", 0.0, 1.0)


cdef class Colony(Swarm):
    """The flight, and each bat's loudness A and pulse rate r."""

    options = {
        "population": whole(30, "bats"),
        "max_frequency": real(2.0, "the highest frequency; the lowest is 0", 0.0),
        "gamma": real(0.9, "how fast the pulse rate settles", 0.0),
        "batch": BATCH,
    }
    presets = {"asca": {"batch": 1}}
    remembers = (*Swarm.remembers, "settling")

    cdef double max_frequency, gamma, least_loudness
    cdef public double settling  # 1 - exp(-gamma t)
    cdef double* velocities
    cdef double* loudness
    cdef double* rates
    cdef Cost* record  # the best cost before the point being settled

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)
        self.max_frequency, self.gamma = settings["max_frequency"], settings["gamma"]
        self.velocities = self.doubles("velocities", self.size, self.dim)
        self.loudness = self.doubles("loudness", self.size)
        self.rates = self.doubles("rates", self.size)
        self.record = self.cost_array("record", 1)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.loudness[i] = self.least_loudness + uniform(self.random)
            self.rates[i] = uniform(self.random)
        self.record[0] = self.search.best_cost[0]

    cdef void begin_generation(self) noexcept nogil:
        self.settling = 1.0 - exp(-min(self.gamma * (self.generation + 1), 40.0))

    cdef void fly(self, Py_ssize_t i, double* y, double direction) noexcept nogil:
        """v += q (best - x), and y = x + v."""
        cdef const double* x = self.position(i)
        cdef double* v = self.velocities + i * self.dim
        cdef double frequency = direction * self.max_frequency * uniform(self.random)
        kernels.move(v, self.dim, 1.0, v, frequency, self.search.best, x)
        self.add(y, x, 1.0, v)

    cdef inline bint pulses(self, Py_ssize_t i) noexcept nogil:
        return uniform(self.random) > self.rates[i]

    cdef inline bint is_loud(self, Py_ssize_t i) noexcept nogil:
        return uniform(self.random) < self.loudness[i]

    cdef inline void walk(self, double* y, const double* centre, double step) noexcept nogil:
        self.add(y, centre, step, self.normals())

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        Swarm.settle(self, i, y, cost)
        if better(cost, self.record[0]):
            self.record[0] = cost


cdef class Bat(Colony):
    title = "Bat algorithm"
    reference = "Yang, A New Metaheuristic Bat-Inspired Algorithm, 2010"
    biased = False
    options = Colony.options | {
        "population": whole(20, "bats"),
        "gamma": Colony.options["gamma"].defaulting_to(0.1),
        "alpha": ALPHA.defaulting_to(0.97),
        "loudness": choice(
            "shared", "individual", meaning="one that falls each generation, or one for each bat"
        ),
    }
    presets = {
        "asca": {
            "population": 30, "gamma": 0.9, "alpha": 0.9, "loudness": "individual", "batch": 1
        }
    }
    remembers = (*Colony.remembers, "shared_loudness")

    cdef double alpha
    cdef bint is_shared
    cdef public double shared_loudness

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.alpha, self.is_shared = settings["alpha"], settings["loudness"] == "shared"
        self.least_loudness = 1.0

    cdef void begin_generation(self) noexcept nogil:
        Colony.begin_generation(self)
        # The floor keeps the steps clear of subnormal numbers, which are slow.
        self.shared_loudness = max(pow(self.alpha, self.generation + 1.0), 1e-290)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.is_shared:
            self.fly(i, y, -1.0)  # the author's sign: away from the best point
            if uniform(self.random) < self.settling:
                self.walk(y, self.search.best, 0.1 * self.shared_loudness)
        else:
            self.fly(i, y, 1.0)
            if self.pulses(i):
                self.walk(y, self.search.best, self.loudness[i])

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.is_shared:
            if uniform(self.random) > self.shared_loudness:
                Colony.settle(self, i, y, cost)
            return
        if better(cost, self.record[0]) and self.is_loud(i):
            self.loudness[i] *= self.alpha
            self.rates[i] *= self.settling
        Colony.settle(self, i, y, cost)


cdef class Cba(Colony):
    title = "Chaotic bat algorithm"
    reference = (
        "Adarsh, Raghunathan, Jayabarathi and Yang, Economic Dispatch Using Chaotic Bat "
        "Algorithm, 2016"
    )
    biased = False

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.fly(i, y, 1.0)
        self.walk(y, self.search.best if self.pulses(i) else y, self.loudness[i])

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if no_worse(cost, self.record[0]) and self.is_loud(i):
            self.loudness[i] = sinusoidal(self.loudness[i])
            self.rates[i] *= self.settling
        Colony.settle(self, i, y, cost)


cdef class Rcba(Colony):
    title = "Chaotic bat algorithm with a random black hole"
    reference = (
        "Liang, Liu, Shen, Li and Man, A Hybrid Bat Algorithm for Economic Dispatch with Random "
        "Wind Power, 2018"
    )
    biased = False
    remembers = (*Colony.remembers, "offset", "capture")

    cdef public double offset, capture  # of the generation's black hole

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        Colony.start(self)
        for i in range(self.size):
            self.rates[i] = 0.5

    cdef void begin_generation(self) noexcept nogil:
        Colony.begin_generation(self)
        self.offset = normal(self.random)
        self.capture = uniform(self.random)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* best = self.search.best
        cdef double* hole = self.spare
        self.fly(i, y, 1.0)
        if self.pulses(i):
            self.walk(y, best, self.loudness[i])
            self.add(hole, best, self.offset, self.ones)
            kernels.mix(y, self.dim, self.capture, hole, y, self.random)
        self.loudness[i] = tent(self.loudness[i])
        self.rates[i] *= self.settling


cdef enum:
    OPPOSITION, FLIGHT


cdef class Cdloba(Colony):
    title = "Bat algorithm with collaborative, dynamic learning of an opposite population"
    reference = (
        "Yong, He, Li and Zhou, A Novel Bat Algorithm Based on Collaborative and Dynamic Learning "
        "of Opposite Population, 2018"
    )
    biased = False
    options = Colony.options | {"alpha": ALPHA}

    cdef double alpha
    cdef double* candidates  # of the last flight

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases, self.least_loudness, self.alpha = 2, 1.0, settings["alpha"]
        self.candidates = self.doubles("candidates", self.size, self.dim)

    cdef void start(self) noexcept nogil:
        Colony.start(self)
        memcpy(self.candidates, self.positions, self.size * self.dim * sizeof(double))

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double* v = self.velocities + i * self.dim
        if self.phase == OPPOSITION:
            kernels.move(
                y, self.dim, 1.0, self.box.lower, 1.0, self.box.upper,
                self.candidates + i * self.dim,
            )
            return
        self.random_pull(v, v, 0.0, self.max_frequency, self.search.best, x)
        if self.pulses(i):
            self.walk(y, self.search.best, self.loudness[i])
        else:
            self.add(y, x, 1.0, v)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == OPPOSITION:  # these can become the best point, but never a bat
            return
        self.copy(self.candidates + i * self.dim, y)
        if no_worse(cost, self.costs[i]) and self.is_loud(i):
            self.place(i, y, cost)
            self.loudness[i] *= self.alpha
            self.rates[i] *= self.settling
