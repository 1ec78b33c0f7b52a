"""Greedy walks that mix a global move with a local one: cuckoos, pollen, butterflies, jellyfish."""

from libc.math cimport fabs, floor, pow, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport better, finite_values
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, uniform
from cmeta_ext.methods.swarm cimport IF_BETTER, IF_NO_WORSE, Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole

LEVY_OPTIONS = {
    "step": real(0.01, "scales the Levy flights", 0.0),
    "levy_beta": real(1.5, "the exponent of the Levy flights", 0.0, 2.0, exclusive=True),
}

cdef enum:
    LAYING, DISCOVERY


cdef class Cuckoo(Swarm):
    title = "Cuckoo search"
    reference = "Yang and Deb, Cuckoo Search via Lévy Flights, 2009"
    biased = False
    options = {
        "population": whole(25, "nests"),
        "discovery": real(0.25, "pa: the chance that a coordinate sits out the walk", 0.0, 1.0),
    } | LEVY_OPTIONS
    presets = {"fsasca": {"population": 20, "step": 0.25}}

    cdef double discovery, step, stride
    cdef int64_t* pairs  # two permutations of the nests

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE, 2)
        self.discovery, self.step = settings["discovery"], settings["step"]
        self.use_levy_steps(settings["levy_beta"])
        self.pairs = self.indices(None, 2 * self.size)

    cdef void begin_batch(self) noexcept nogil:
        if self.phase == DISCOVERY:
            self.shuffle(self.pairs)
            self.shuffle(self.pairs + self.size)
            self.stride = uniform(self.random)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef Py_ssize_t dim = self.dim
        if self.phase == LAYING:
            kernels.pull(y, dim, self.origin, 1.0, self.normals(), x, self.search.best)
            kernels.pull(y, dim, x, self.step, self.levy_steps(), y, self.origin)
        else:
            kernels.move(
                y, dim, 1.0, x, self.stride,
                self.position(self.pairs[i]), self.position(self.pairs[self.size + i]),
            )
            kernels.mix(y, dim, self.discovery, x, y, self.random)


cdef class Fpa(Swarm):
    title = "Flower pollination algorithm"
    reference = "Yang, Flower Pollination Algorithm for Global Optimization, 2012"
    biased = False
    options = {
        "population": whole(20, "flowers", 2),
        "p": real(0.8, "the chance of local pollination rather than a Levy flight", 0.0, 1.0),
        **LEVY_OPTIONS,
        "batch": BATCH,
    }
    presets = {"fsasca": {"batch": 1}}

    cdef double p, step

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)
        self.p, self.step = settings["p"], settings["step"]
        self.use_levy_steps(settings["levy_beta"])

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef Py_ssize_t a, b
        if uniform(self.random) < self.p:
            a = index_below(self.random, self.size)
            b = index_other_than(self.random, self.size, a)
            kernels.move(
                y, self.dim, 1.0, x, uniform(self.random), self.position(a), self.position(b)
            )
        else:
            kernels.pull(y, self.dim, x, self.step, self.levy_steps(), x, self.search.best)


cdef class Butterfly(Swarm):
    title = "Butterfly optimisation algorithm"
    reference = (
        "Arora and Singh, Butterfly Optimization Algorithm: A Novel Approach for Global "
        "Optimization, 2019"
    )
    biased = True
    options = {
        "population": whole(30, "butterflies", 2),
        "p": real(0.8, "the chance of the global move", 0.0, 1.0),
        "a": real(0.1, "the power of the value in the fragrance", 0.0, 1.0),
        "c": real(0.01, "the sensory modality at the start", 0.0),
        "batch": BATCH,
    }
    presets = {"fcbaisa": {"batch": 1}}
    remembers = (*Swarm.remembers, "modality")

    cdef double p, a, c
    cdef public double modality
    cdef double* stimuli

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_NO_WORSE)
        self.p, self.a, self.c = settings["p"], settings["a"], settings["c"]
        self.stimuli = self.doubles("stimuli", self.size)

    cdef void begin_generation(self) noexcept nogil:
        finite_values(self.costs, self.size, self.stimuli)
        # What the steps c += 0.025 / (c T) add up to.
        self.modality = sqrt(self.c * self.c + 0.05 * self.progress())

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double fragrance = self.modality * pow(fabs(self.stimuli[i]), self.a)
        cdef double r = uniform(self.random)
        cdef Py_ssize_t j, k
        if uniform(self.random) < self.p:  # Eq. 2
            self.add(y, self.origin, r * uniform(self.random), self.search.best)
            kernels.move(y, self.dim, 1.0, x, fragrance, y, x)
        else:  # Eq. 3
            j = index_below(self.random, self.size)
            k = index_other_than(self.random, self.size, j)
            self.add(y, self.origin, r * r, self.position(j))
            kernels.move(y, self.dim, 1.0, x, fragrance, y, self.position(k))


cdef class Jellyfish(Swarm):
    title = "Jellyfish search"
    reference = (
        "Chou and Truong, A Novel Metaheuristic Optimizer Inspired by Behavior of Jellyfish in "
        "Ocean, 2021"
    )
    biased = True
    options = {
        "population": whole(50, "jellyfish", 2),
        "beta": real(3.0, "the weight of the swarm's mean in the current", 0.0),
        "gamma": real(0.1, "the longest passive move, as a share of the range", 0.0),
        "batch": BATCH,
    }
    presets = {"fsasca": {"population": 20, "batch": 1}}

    cdef double beta, gamma
    cdef double* mean

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_BETTER)
        self.beta, self.gamma = settings["beta"], settings["gamma"]
        self.mean = self.doubles("mean", self.dim)

    cdef void begin_generation(self) noexcept nogil:
        self.centroid(self.mean, 0, self.size)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double control = (1.0 - self.progress()) * (2.0 * uniform(self.random) - 1.0)
        cdef double direction
        cdef Py_ssize_t k
        if fabs(control) >= 0.5:  # the ocean current, Eq. 11
            self.add(y, self.origin, self.beta * uniform(self.random), self.mean)
            self.random_pull(y, x, 0.0, 1.0, self.search.best, y)
        elif uniform(self.random) <= 1.0 - control:  # active motion, Eq. 16
            k = index_other_than(self.random, self.size, i)
            direction = 1.0 if better(self.costs[k], self.costs[i]) else -1.0
            self.random_pull(y, x, 0.0, direction, self.position(k), x)
        else:  # passive motion, Eq. 12
            self.add(y, x, self.gamma * uniform(self.random), self.ranges)
        if not kernels.contains(self.box, y):
            self.wrap(y)

    cdef void wrap(self, double* y) noexcept nogil:
        """What leaves the box comes back in on the other side: Eq. 19."""
        cdef const double* lower = self.box.lower
        cdef const double* upper = self.box.upper
        cdef Py_ssize_t j
        for j in range(self.dim):
            if (y[j] < lower[j]) | (y[j] > upper[j]):
                y[j] -= self.ranges[j] * floor((y[j] - lower[j]) / self.ranges[j])
