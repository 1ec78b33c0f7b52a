"""Pulls that fade with distance: gravity, fireflies, owls and archerfish."""

from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, exp, fabs, lround, pow, sin, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better, index_of_best
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, uniform
from cmeta_ext.methods.swarm cimport ALWAYS, Elite, Swarm, standings

import math

from cmeta_ext.options import real, whole


cdef inline double fading(double exponent) noexcept nogil:
    """exp(-exponent), without libm's slow way to an underflow."""
    return exp(-exponent) if exponent < 700 else 0.0


cdef class Gsa(Swarm):
    title = "Gravitational search algorithm"
    reference = "Rashedi, Nezamabadi-pour and Saryazdi, GSA: A Gravitational Search Algorithm, 2009"
    biased = True
    options = {
        "population": whole(50, "masses"),
        "gravity": real(100.0, "the gravitational constant at the start", 0.0),
        "decay": real(20.0, "it ends at exp(-decay) times that", 0.0),
        "final_share": real(0.02, "the share of the masses that attract at the end", 0.0, 1.0),
    }
    presets = {
        # Both schedules run 30 times too slowly.
        "asca": {"population": 30, "decay": 20.0 / 30, "final_share": 1 - 0.98 / 30},
        "fcbaisa": {"population": 30},
    }
    remembers = (*Swarm.remembers, "attractors")

    cdef double gravity, decay, final_share
    cdef public Py_ssize_t attractors
    cdef Elite before  # the members as the generation began
    cdef double* pulls  # G M, by row of `before`
    cdef double* distances
    cdef double* velocities

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.bound_batch_work()
        self.gravity, self.decay = settings["gravity"], settings["decay"]
        self.final_share = settings["final_share"]
        self.before = self.parts["before"] = Elite(self.ledger, self.size, self.dim)
        self.pulls = self.doubles("pulls", self.size)
        self.distances = self.doubles(None, self.size)
        self.velocities = self.doubles("velocities", self.size, self.dim)

    cdef void begin_generation(self) noexcept nogil:
        cdef double progress = self.progress(), total = 0.0
        cdef double gravity = self.gravity * fading(self.decay * progress)  # Eq. 28
        cdef Py_ssize_t i
        self.before.fill(self.positions, self.costs)
        self.attractors = max(lround(self.size * (1.0 - (1.0 - self.final_share) * progress)), 1)
        standings(self.costs, self.size, self.pulls)  # Eq. 15
        for i in range(self.size):
            total += self.pulls[i]
        for i in range(self.size):
            self.pulls[i] *= gravity / total  # Eq. 16

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double* v = self.velocities + i * self.dim
        cdef double pull
        cdef Py_ssize_t k
        for k in range(self.attractors):  # apart from the pulls, so that they overlap in time
            self.distances[k] = sqrt(kernels.squared_distance(self.before.point(k), x, self.dim))
        self.random_pull(v, self.origin, 0.0, 1.0, v, self.origin)  # Eq. 11
        for k in range(self.attractors):
            pull = self.pulls[self.before.ranking[k]] / (self.distances[k] + DBL_EPSILON)
            self.random_pull(v, v, 0.0, pull, self.before.point(k), x)  # Eq. 21
        self.add(y, x, 1.0, v)
        kernels.redraw(self.box, self.random, y, 1)

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return super().is_sound(is_running, pending) and self.attractors <= self.size


cdef class Firefly(Swarm):
    title = "Firefly algorithm"
    reference = "Yang, Firefly Algorithms for Multimodal Optimization, 2009"
    biased = False
    options = {
        "population": whole(20, "fireflies"),
        "alpha": real(0.5, "the width of the noise at the start, as a share of the range", 0.0),
        "alpha_decay": real(1e-4 / 0.9, "the share of alpha that is left at the end", 0.0, 1.0),
        "beta_min": real(0.2, "the attraction from afar; it is 1 at no distance", 0.0, 1.0),
        "gamma": real(1.0, "the absorption of light", 0.0),
    }
    # The schedule runs 30 times too slowly.
    presets = {"asca": {"population": 30, "alpha_decay": (1e-4 / 0.9) ** (1.0 / 30)}}
    remembers = (*Swarm.remembers, "noise")

    cdef double alpha, alpha_decay, beta_min, gamma
    cdef public double noise
    cdef Elite before  # the members as the generation began

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.bound_batch_work()
        self.alpha, self.alpha_decay = settings["alpha"], settings["alpha_decay"]
        self.beta_min, self.gamma = settings["beta_min"], settings["gamma"]
        self.before = self.parts["before"] = Elite(self.ledger, self.size, self.dim)

    cdef void begin_generation(self) noexcept nogil:
        self.before.fill(self.positions, self.costs)
        self.noise = 0.5 * self.alpha * pow(self.alpha_decay, self.progress())

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        """A step towards each brighter firefly, the brightest first."""
        cdef const double* brighter
        cdef double light
        cdef Py_ssize_t k = 0
        self.copy(y, self.position(i))
        while k < self.size and better(self.before.cost(k), self.costs[i]):
            brighter = self.before.point(k)
            light = fading(self.gamma * kernels.squared_distance(brighter, y, self.dim))
            kernels.move(
                y, self.dim, 1.0, y, self.beta_min + (1.0 - self.beta_min) * light, brighter, y
            )
            self.random_pull(y, y, -self.noise, self.noise, self.ranges, self.origin)
            k += 1


cdef class Owl(Swarm):
    title = "Owl search algorithm"
    reference = (
        "Jain, Maurya, Rani and Singh, Owl Search Algorithm: A Novel Nature-Inspired Heuristic "
        "Paradigm for Global Optimization, 2018"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(30, "owls"),
        "beta": real(1.9, "the first value of the amplitude, which falls to 0", 0.0),
    }
    presets = {"fcbaisa": {}}

    cdef double beta
    cdef const double* vole
    cdef double* standing

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.beta = settings["beta"]
        self.standing = self.doubles(None, self.size)

    cdef void begin_batch(self) noexcept nogil:
        standings(self.costs, self.size, self.standing)
        self.vole = self.position(index_of_best(self.costs, self.size))

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double squares = kernels.squared_distance(self.vole, x, self.dim)
        cdef double step = (1.0 - self.standing[i]) / (squares + 1e-16) + uniform(self.random)
        step *= self.beta * (1.0 - self.progress()) * (2 * index_below(self.random, 2) - 1)
        kernels.stride(y, self.dim, x, step, NULL, 0.5 * uniform(self.random), self.vole, x)


cdef enum:
    AIM, SWIM


cdef class Aho(Swarm):
    """Each fish aims at a prey, and then the fish that were drawn to any prey are evaluated."""

    title = "Archerfish hunting optimiser"
    reference = (
        "Zitouni, Harous, Belkeram and Hammou, The Archerfish Hunting Optimizer: A Novel "
        "Metaheuristic Algorithm for Global Optimization, 2022"
    )
    biased = False
    best_effort = True
    options = {
        "population": whole(30, "fish"),
        "theta": real(math.pi / 12, "a fish shoots within this angle of level", 0.0, math.pi / 2),
        "omega": real(0.01, "the attractiveness of the prey", 0.0),
        "patience": whole(None, "failures before a Levy flight; None is variables times fish"),
    }
    presets = {"fcbaisa": {"patience": 10}}

    cdef double theta, omega
    cdef int64_t patience
    cdef double* goals
    cdef int64_t* shoots
    cdef int64_t* swims
    cdef int64_t* failures

    def __init__(self, search, settings):
        super().__init__(search, settings, ALWAYS, 2)
        self.bound_batch_work()
        self.use_levy_steps(1.5)
        self.theta, self.omega = settings["theta"], settings["omega"]
        self.patience = settings["patience"] or self.dim * self.size
        self.goals = self.doubles("goals", self.size, self.dim)
        self.shoots = self.indices("shoots", self.size)
        self.swims = self.indices("swims", self.size)
        self.failures = self.indices("failures", self.size)

    cdef void begin_generation(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.copy(self.goals + i * self.dim, self.position(i))
            self.swims[i] = False

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return self.phase == AIM or self.swims[i]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == SWIM:
            self.copy(y, self.goals + i * self.dim)
            return
        cdef const double* x = self.position(i)
        cdef double angle = M_PI * (2.0 * uniform(self.random) - 1.0), rise
        cdef Py_ssize_t j = index_below(self.random, self.dim)
        self.random_pull(y, x, -0.5, 0.5, self.ones, self.origin)
        y[j] += self.omega * sin(2.0 * angle)
        self.shoots[i] = not self.theta <= fabs(angle) <= M_PI - self.theta
        if not self.shoots[i]:
            rise = sin(angle)
            if self.dim > 1:
                j = index_other_than(self.random, self.dim, j)
            y[j] -= self.omega * rise * rise

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        cdef Py_ssize_t k
        if self.phase == SWIM:
            self.place(i, y, cost)
        elif self.shoots[i]:
            for k in range(self.size):
                self.tempt(k, y, cost)
        else:
            self.tempt(i, y, cost)

    cdef void tempt(self, Py_ssize_t i, const double* prey, Cost cost) noexcept nogil:
        cdef double* goal = self.goals + i * self.dim
        cdef double pull
        if better(cost, self.costs[i]):
            self.failures[i] = 0
            pull = fading(kernels.squared_distance(prey, goal, self.dim))
            if pull > DBL_EPSILON:  # a weaker pull is lost in rounding, and worth no evaluation
                kernels.move(goal, self.dim, 1.0, goal, pull, prey, goal)
                self.swims[i] = True
            return
        self.failures[i] += 1
        if self.failures[i] >= self.patience:
            self.add(goal, goal, 1.0, self.levy_steps())
            self.failures[i], self.swims[i] = 0, True
