"""Sine cosine groups under particle swarm leaders.

Issa, Hassanien, Oliva, Helmi, Ziedan and Alzohairy, ASCA-PSO: Adaptive Sine Cosine Optimization
Algorithm Integrated with Particle Swarm for Pairwise Local Sequence Alignment, 2018.
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.comparators.pso cimport Pso

from cmeta_ext.methods.comparators.shared_options import ASCA_SPEEDS
from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import flag, whole

cdef enum:
    FOLLOWERS, LEADERS


cdef class AscaPso(Pso):
    """The first members are the leaders, which fly as particles. The rest follow them in turn."""

    title = "Sine cosine groups under particle swarm leaders"
    reference = (
        "Issa, Hassanien, Oliva, Helmi, Ziedan and Alzohairy, ASCA-PSO: Adaptive Sine Cosine "
        "Optimization Algorithm Integrated with Particle Swarm for Pairwise Local Sequence "
        "Alignment, 2018"
    )
    biased = False
    options = Pso.options | {
        "population": whole(40, "leaders and followers", 2),
        "w_end": Pso.options["w_end"].defaulting_to(0.2),
        "groups": whole(4, "leaders; at most half the population are"),
        "shared_velocity": flag(False, "one velocity serves all leaders"),
        "batch": BATCH,
    }
    presets = {"asca": ASCA_SPEEDS | {"shared_velocity": True, "batch": 1}}

    cdef Py_ssize_t groups
    cdef bint shares_velocity
    cdef int64_t* leaders  # of each member
    cdef Cost* records  # the best cost of each group's followers

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases = 2
        self.groups = min(settings["groups"], self.size // 2)
        self.shares_velocity = settings["shared_velocity"]
        self.records = self.cost_array("records", self.groups)
        self.leaders = self.indices("leaders", self.size)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        memcpy(self.records, self.costs, self.groups * sizeof(Cost))
        for i in range(self.groups, self.size):
            self.leaders[i] = i % self.groups
            self.report(i)
        Pso.start(self)

    cdef void report(self, Py_ssize_t follower) noexcept nogil:
        cdef Py_ssize_t leader = self.leaders[follower]
        cdef Cost cost = self.costs[follower]
        if better(cost, self.records[leader]):
            self.records[leader] = cost
            if better(cost, self.costs[leader]):
                self.place(leader, self.position(follower), cost)

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return (i < self.groups) == (self.phase == LEADERS)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == LEADERS:
            self.fly(i, self.velocities + (0 if self.shares_velocity else i * self.dim), y)
        else:
            kernels.sca_step(  # Eqs. 3.3 and 3.4 of Mirjalili's SCA
                self.position(i), self.position(self.leaders[i]), 2.0 - 2.0 * self.progress(),
                self.random, y, 1, self.dim,
            )

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == LEADERS:
            Pso.settle(self, i, y, cost)
        else:
            self.place(i, y, cost)
            self.report(i)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending) and self.all_below("leaders", self.groups)
        )
