"""Archerfish hunting optimiser.

Zitouni, Harous, Belkeram and Hammou, The Archerfish Hunting Optimizer: A Novel Metaheuristic
Algorithm for Global Optimization, 2022.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, fabs, sin
from libc.stdint cimport int64_t

import math

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, uniform
from cmeta_ext.methods.comparators.fading cimport fading
from cmeta_ext.methods.swarm cimport ALWAYS, Swarm

from cmeta_ext.options import real, whole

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
        cdef double angle = M_PI * (2.0 * uniform(self.random) - 1.0), rise  # Eq. 6
        cdef Py_ssize_t j = index_below(self.random, self.dim)
        self.random_pull(y, x, -0.5, 0.5, self.ones, self.origin)
        y[j] += self.omega * sin(2.0 * angle)  # Eq. 3
        self.shoots[i] = not self.theta <= fabs(angle) <= M_PI - self.theta
        if not self.shoots[i]:
            rise = sin(angle)
            if self.dim > 1:
                j = index_other_than(self.random, self.dim, j)
            y[j] -= self.omega * rise * rise  # Eq. 5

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
                kernels.move(goal, self.dim, 1.0, goal, pull, prey, goal)  # Eqs. 2 and 4
                self.swims[i] = True
            return
        self.failures[i] += 1
        if self.failures[i] >= self.patience:
            self.add(goal, goal, 1.0, self.levy_steps())
            self.failures[i], self.swims[i] = 0, True
