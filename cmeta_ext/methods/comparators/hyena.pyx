"""Packs that close in on their leaders: grey wolves, spotted hyenas and emperor penguins."""

from libc.math cimport exp

from cmeta_ext.engine.cost cimport Cost, better, no_worse
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.chaos cimport chebyshev
from cmeta_ext.methods.swarm cimport IF_BETTER, Elite, Swarm

from cmeta_ext.options import choice, real, whole

cdef enum:
    LEADERS = 3  # alpha, beta and delta


cdef class Gwo(Swarm):
    title = "Grey wolf optimiser"
    reference = "Mirjalili, Mirjalili and Lewis, Grey Wolf Optimizer, 2014"
    biased = True
    options = {
        "population": whole(30, "wolves", LEADERS),
        "a": real(2.0, "the first value of the amplitude, which falls to 0", 0.0),
    }
    presets = {"asca": {}, "fsssa": {"population": 50}}

    cdef double a
    cdef double* leaders
    cdef Cost* leader_costs

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.a = settings["a"]
        self.leaders = self.doubles("leaders", LEADERS, self.dim)
        self.leader_costs = self.cost_array("leader_costs", LEADERS)

    cdef void start(self) noexcept nogil:
        self.elect_leaders()

    cdef void elect_leaders(self) noexcept nogil:
        cdef Py_ssize_t top[LEADERS]
        cdef Py_ssize_t k
        self.pick_best(top)
        for k in range(LEADERS):
            self.appoint(k, self.position(top[k]), self.costs[top[k]])

    cdef inline void appoint(self, Py_ssize_t k, const double* point, Cost cost) noexcept nogil:
        self.copy(self.leaders + k * self.dim, point)
        self.leader_costs[k] = cost

    cdef inline void hunt(self, Py_ssize_t i, double spread, double* y) noexcept nogil:
        kernels.encircle(
            y, self.dim, self.position(i), self.leaders, LEADERS, 1.0 / <double>LEADERS,
            self.a * (1.0 - self.progress()), spread, self.random,
        )

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.hunt(i, 2.0, y)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        """A wolf replaces the first leader that it beats. That one is dropped, not demoted."""
        cdef Py_ssize_t k
        self.place(i, y, cost)
        for k in range(LEADERS):
            if no_worse(cost, self.leader_costs[k]):
                if better(cost, self.leader_costs[k]):
                    self.appoint(k, y, cost)
                return


cdef class Cgwo(Gwo):
    title = "Chaotic grey wolf optimiser"
    reference = (
        "Kohli and Arora, Chaotic Grey Wolf Optimization Algorithm for Constrained Optimization "
        "Problems, 2018"
    )
    biased = True
    best_effort = True
    presets = {}
    remembers = (*Swarm.remembers, "chaos")

    cdef public double chaos

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.selection, self.chaos = IF_BETTER, 0.7

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.chaos = chebyshev(self.chaos)
        if self.chaos == 1:  # rounding has hit the map's fixed point
            self.chaos = uniform(self.random)
        self.hunt(i, self.chaos + 1.0, y)  # 2 c, with the map's [-1, 1] taken to c in [0, 1]

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        Swarm.settle(self, i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        self.elect_leaders()


cdef class Hyena(Swarm):
    title = "Spotted hyena optimiser"
    reference = (
        "Dhiman and Kumar, Spotted Hyena Optimizer: A Novel Bio-Inspired Based Metaheuristic "
        "Technique for Engineering Applications, 2017"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(30, "hyenas"),
        "h": real(5.0, "the first value of the amplitude, which falls to 0", 0.0),
        "mean": choice(
            "exact", "short", meaning="average over the cluster, or leave out its last term"
        ),
        "cluster": choice(
            "whole", "first_coordinate", meaning="what is read of the cluster's points"
        ),
    }
    presets = {"fsasca": {"population": 20, "mean": "short", "cluster": "first_coordinate"}}
    remembers = (*Swarm.remembers, "cluster_size", "amplitude")

    cdef double h
    cdef bint mean_is_short, reads_first_coordinate
    cdef public Py_ssize_t cluster_size
    cdef public double amplitude
    cdef Elite archive
    cdef double* cluster

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.bound_batch_work()
        self.h, self.mean_is_short = settings["h"], settings["mean"] == "short"
        self.reads_first_coordinate = settings["cluster"] == "first_coordinate"
        self.archive = self.parts["archive"] = Elite(self.ledger, self.size, self.dim)
        self.cluster = self.doubles("cluster", self.size, self.dim)

    cdef void start(self) noexcept nogil:
        self.archive.fill(self.positions, self.costs)

    cdef void begin_generation(self) noexcept nogil:
        """The cluster is the archive's points within U(0.5, 1) of its best value."""
        cdef Cost limit = self.archive.cost(0)
        cdef double* row
        cdef Py_ssize_t k = 0, j
        limit.value += 0.5 + 0.5 * uniform(self.random)
        while k == 0 or (k < self.size and no_worse(self.archive.cost(k), limit)):
            row = self.cluster + k * self.dim
            self.copy(row, self.archive.point(k))
            if self.reads_first_coordinate:
                for j in range(1, self.dim):
                    row[j] = row[0]
            k += 1
        self.cluster_size, self.amplitude = k, self.h * (1.0 - self.progress())
        for k in range(self.size):  # they reach the archive one generation late
            self.archive.offer(k, self.position(k), self.costs[k])
        self.archive.merge()

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        kernels.encircle(
            y, self.dim, self.position(i), self.cluster, self.cluster_size - self.mean_is_short,
            1.0 / self.cluster_size, self.amplitude, 2.0, self.random,
        )

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return super().is_sound(is_running, pending) and self.cluster_size <= self.size


cdef class Epo(Swarm):
    title = "Emperor penguin optimiser"
    reference = (
        "Dhiman and Kumar, Emperor Penguin Optimizer: A Bio-Inspired Algorithm for Engineering "
        "Problems, 2018"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(30, "penguins"),
        "f": real(2.0, "the strength of the social force", 0.0),
        "l": real(1.5, "the generations over which that force fades", 0.0, exclusive=True),
    }

    cdef double strength, fading, force

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.strength, self.fading = settings["f"], settings["l"]

    cdef void begin_batch(self) noexcept nogil:
        cdef double t = self.generation
        cdef double root = self.strength * exp(-t / self.fading) - exp(-t)
        self.force = root * root

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* best = self.search.best
        cdef double* a = self.spare
        cdef double heat = index_below(self.random, 2) + 1.0 / max(1.0 - self.progress(), 1e-9)
        # -A / heat, where A = 2 u (heat + |b - x|) - heat.
        kernels.stride(a, self.dim, self.ones, 1.0 / heat, NULL, 1.0, best, x)
        self.random_pull(a, self.ones, 0.0, -2.0, a, self.origin)
        self.random_pull(y, self.origin, 0.0, 1.0, x, self.origin)
        kernels.stride(y, self.dim, best, heat, a, self.force, best, y)  # b - A |S b - u x|
