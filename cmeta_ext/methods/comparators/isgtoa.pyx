"""Group teaching optimisation with information sharing.

Zhang and Chi, Group Teaching Optimization Algorithm with Information Sharing for Numerical
Optimization and Engineering Optimization, 2021.
"""

from libc.math cimport ceil, fabs
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, normal, uniform
from cmeta_ext.methods.swarm cimport IF_BETTER, Elite, Swarm, standings

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import whole

cdef enum:
    TEACHING, PEERS, APPOINTMENT


cdef class Isgtoa(Swarm):
    """The members are sorted in each generation: the strong half first, and then the weak."""

    title = "Group teaching optimisation with information sharing"
    reference = (
        "Zhang and Chi, Group Teaching Optimization Algorithm with Information Sharing for "
        "Numerical Optimization and Engineering Optimization, 2021"
    )
    biased = True
    options = {"population": whole(50, "students", 4), "batch": BATCH}
    presets = {"fsssa": {"batch": 1}}
    remembers = (*Swarm.remembers, "successes")

    cdef Py_ssize_t half
    cdef Elite before  # the members as the generation began
    cdef int64_t* shuffled  # archive A, as places in `before`
    cdef double* archive  # B
    cdef Cost* archive_costs
    cdef public int64_t successes  # entries ever added to B
    cdef double* teacher
    cdef double* strong_mean
    cdef double* leads  # over the mean of a member's half

    def __init__(self, search, settings):
        super().__init__(search, settings, IF_BETTER, 3)
        self.half = self.size // 2
        self.before = self.parts["before"] = Elite(self.ledger, self.size, self.dim)
        self.shuffled = self.indices("shuffled", self.size)
        self.archive = self.doubles("archive", self.size, self.dim)
        self.archive_costs = self.cost_array("archive_costs", self.size)
        self.teacher = self.doubles("teacher", self.dim)
        self.strong_mean = self.doubles("strong_mean", self.dim)
        self.leads = self.doubles("leads", self.size)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t k
        self.before.fill(self.positions, self.costs)
        for k in range(2):
            self.record(k, self.before.point(k), self.before.cost(k))
        self.successes = 2

    cdef inline void record(self, Py_ssize_t k, const double* point, Cost cost) noexcept nogil:
        self.copy(self.archive + k * self.dim, point)
        self.archive_costs[k] = cost

    cdef void begin_generation(self) noexcept nogil:
        self.before.fill(self.positions, self.costs)
        self.before.copy_to(self.positions, self.costs)
        self.shuffle(self.shuffled)
        self.copy(self.teacher, self.search.best)
        self.centroid(self.strong_mean, 0, self.half)
        self.measure_leads(0, self.half)
        self.measure_leads(self.half, self.size - self.half)

    cdef void measure_leads(self, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        cdef double* leads = self.leads + first
        cdef double total = 0.0
        cdef Py_ssize_t k
        standings(self.costs + first, count, leads)
        for k in range(count):
            total += leads[k]
        for k in range(count):
            leads[k] -= total / count

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return self.phase != APPOINTMENT or i == 0

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == TEACHING:
            self.teach(i, y)
        elif self.phase == PEERS:
            self.learn_from_peers(i, y)
        else:
            self.average_the_top_three(y)

    cdef void teach(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double factor, share
        if self.leads[i] >= 0:
            factor = ceil(1.0 + fabs(normal(self.random)))
            factor *= normal(self.random)
            kernels.move(y, self.dim, 1.0, x, factor, self.before.point(self.shuffled[i]), x)
        elif i < self.half:
            factor, share = 1 + index_below(self.random, 2), uniform(self.random)
            kernels.move(y, self.dim, factor, x, factor * share, self.strong_mean, x)
            self.random_pull(y, x, 0.0, 1.0, self.teacher, y)
        else:
            self.random_pull(y, x, 0.0, 2.0, self.teacher, x)

    cdef void learn_from_peers(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef Py_ssize_t first = 0 if i < self.half else self.half
        cdef Py_ssize_t count = self.half if i < self.half else self.size - self.half
        cdef Py_ssize_t peer = first + index_other_than(self.random, count, i - first)
        cdef Py_ssize_t entry = self.better_entry()
        cdef double sign = 1.0 if better(self.costs[peer], self.costs[i]) else -1.0
        self.random_pull(y, x, 0.0, sign, self.position(peer), x)
        sign = 1.0 if better(self.archive_costs[entry], self.costs[i]) else -1.0
        self.random_pull(y, y, 0.0, sign, self.archive + entry * self.dim, self.before.point(i))

    cdef Py_ssize_t better_entry(self) noexcept nogil:
        """The better of two random entries of archive B."""
        cdef Py_ssize_t count = min(self.successes, self.size)
        cdef Py_ssize_t a = index_below(self.random, count), b = index_below(self.random, count)
        return b if better(self.archive_costs[b], self.archive_costs[a]) else a

    cdef void average_the_top_three(self, double* y) noexcept nogil:
        """A candidate for the teacher, which is the best point so far."""
        cdef Py_ssize_t top[3]
        self.pick_best(top)
        self.average(y, top)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == APPOINTMENT or not better(cost, self.costs[i]):
            return
        self.place(i, y, cost)
        # As in the authors' program, only these successes make B grow. Others overwrite.
        self.successes += self.phase == TEACHING and i < self.half
        if self.successes <= self.size:
            self.record(self.successes - 1, y, cost)
        else:
            self.record(self.better_entry(), y, cost)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.successes >= 2 * is_running
            and self.all_below("shuffled", self.size)
        )
