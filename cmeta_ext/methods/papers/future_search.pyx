"""Future search, and its sine cosine variant FSASCA."""

from libc.math cimport fabs
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, index_of_best, no_worse
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport SIN_TURNS

from cmeta_ext.options import choice, real, whole


cdef class Fsa(Method):
    """Each member has a position S, a memory L and a record R.

    A generation moves the members, a block at a time, and then renews them all.
    """

    title = "Future search algorithm"
    reference = "Elsisi, Future Search Algorithm for Optimization, 2019"
    biased = True
    options = {
        "population": whole(20, "members"),
        "block": whole(4, "members that move between two updates of the best point"),
        "memory": choice(
            "first_coordinate", "point", meaning="what a renewal writes to the member's memory"
        ),
        "draws": choice(
            "scalar", "coordinate", meaning="random factors for each member, or each coordinate"
        ),
    }
    presets = {"published": {}, "general": {"draws": "coordinate"}}
    remembers = ("moved",)

    cdef Py_ssize_t block
    cdef bint remembers_point, per_coordinate
    cdef public Py_ssize_t moved  # members so far in this generation
    cdef double* memories
    cdef Cost* records
    cdef double* leader  # the last of the best points, where the run keeps the first
    cdef Cost* leader_cost
    cdef double* pivot  # p, the best point before the renewal
    cdef double* factors

    def __init__(self, search, settings):
        super().__init__(search)
        self.reserve(settings["population"], settings["population"])
        self.block = settings["block"]
        self.remembers_point = settings["memory"] == "point"
        self.per_coordinate = settings["draws"] == "coordinate"
        self.memories = self.doubles("memories", self.size, self.dim)
        self.records = self.cost_array("records", self.size)
        self.leader = self.doubles("leader", self.dim)
        self.leader_cost = self.cost_array("leader_cost", 1)
        self.pivot = self.leader
        self.factors = self.doubles(None, self.dim)

    cdef void start(self) noexcept nogil:
        memcpy(self.memories, self.positions, self.size * self.dim * sizeof(double))
        memcpy(self.records, self.costs, self.size * sizeof(Cost))
        memcpy(self.leader, self.search.best, self.dim * sizeof(double))
        self.leader_cost[0] = self.search.best_cost[0]

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, count = min(self.block, self.size - self.moved), i
        if count == 0:  # renewal: C = p + u (p - L)
            for i in range(self.size):
                self.step(batch + i * dim, self.leader, self.leader, self.memories + i * dim)
            return self.size
        for i in range(count):
            self.move(batch + i * dim, self.moved + i)
        return count

    cdef inline void move(self, double* out, Py_ssize_t i) noexcept nogil:
        """S + u (b - S) + u' (L - S), where S has first drifted by swing |p - S|."""
        cdef const double* s = self.position(i)
        cdef const double* memory = self.memories + i * self.dim
        cdef double u
        if self.per_coordinate:
            s = self.departure(i)
            self.step(out, s, self.leader, s)
            self.step(out, out, memory, s)
        else:
            u = uniform(self.random)
            kernels.future_move(
                out, self.dim, s, self.swing(i), self.pivot,
                u, self.leader, uniform(self.random), memory,
            )

    cdef double swing(self, Py_ssize_t member) noexcept nogil:
        """The factor of a member's drift, with scalar draws."""
        return 0.0

    cdef const double* departure(self, Py_ssize_t member) noexcept nogil:
        """Where the drift ends, with draws for each coordinate."""
        return self.position(member)

    cdef inline void step(
        self, double* out, const double* x, const double* a, const double* b
    ) noexcept nogil:
        """x + u (a - b)."""
        cdef Py_ssize_t j
        if self.per_coordinate:
            kernels.uniforms(self.random, self.factors, self.dim)
            for j in range(self.dim):
                out[j] = x[j] + self.factors[j] * (a[j] - b[j])
        else:
            kernels.move(out, self.dim, 1.0, x, uniform(self.random), a, b)

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef bint renewing = self.moved == self.size
        cdef Py_ssize_t i, best = index_of_best(costs, count)
        if renewing:
            self.renew(batch, costs)
            self.moved = 0
        else:
            for i in range(count):
                self.keep_move(self.moved + i, batch + i * self.dim, costs[i])
            self.moved += count
        if no_worse(costs[best], self.leader_cost[0]):
            memcpy(self.leader, batch + best * self.dim, self.dim * sizeof(double))
            self.leader_cost[0] = costs[best]
        return renewing

    cdef inline void keep_move(self, Py_ssize_t i, const double* point, Cost cost) noexcept nogil:
        self.place(i, point, cost)
        if no_worse(cost, self.records[i]):
            memcpy(self.memories + i * self.dim, point, self.dim * sizeof(double))
            self.records[i] = cost

    cdef void renew(self, const double* batch, const Cost* costs) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, i, j
        cdef double first
        for i in range(self.size):
            if not no_worse(costs[i], self.costs[i]):
                continue
            self.place(i, batch + i * dim, costs[i])
            if self.remembers_point:
                memcpy(self.memories + i * dim, batch + i * dim, dim * sizeof(double))
            else:
                # Not in the paper, but in the author's program, and the results depend on it.
                first = batch[i * dim]
                for j in range(dim):
                    self.memories[i * dim + j] = first

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return super().is_valid_state(is_running, pending) and (
            self.moved == self.size or self.moved + pending <= self.size
        )


cdef class Fsasca(Fsa):
    """After each renewal, S drifts by r1 sin(r2) |p - S|, unevaluated and unclipped.

    The drift is applied when the member next moves, so `positions` holds only
    points that were evaluated.
    """

    title = "Future search algorithm with a sine cosine step"
    reference = (
        "Fan, Zhang, Yang, Xu and Wang, An Improved Future Search Algorithm Based on the Sine "
        "Cosine Algorithm for Function Optimization Problems, 2023"
    )
    options = Fsa.options | {"a": real(2.0, "the first value of the amplitude r1", 0.0)}
    remembers = ("moved", "r1")

    cdef double a
    cdef public double r1
    cdef double* waves
    cdef double* drifted

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.a = settings["a"]
        self.pivot = self.doubles("pivot", self.dim)
        self.waves = self.doubles("waves", self.size, self.dim if self.per_coordinate else 1)
        self.drifted = self.doubles(None, self.dim)

    cdef void renew(self, const double* batch, const Cost* costs) noexcept nogil:
        cdef Py_ssize_t count = self.size * (self.dim if self.per_coordinate else 1)
        Fsa.renew(self, batch, costs)
        memcpy(self.pivot, self.leader, self.dim * sizeof(double))
        self.r1 = self.a * (1.0 - self.progress())
        kernels.uniforms(self.random, self.waves, count)
        kernels.elementary(SIN_TURNS, self.waves, NULL, self.waves, count)

    cdef double swing(self, Py_ssize_t member) noexcept nogil:
        return self.r1 * self.waves[member]

    cdef const double* departure(self, Py_ssize_t member) noexcept nogil:
        cdef const double* s = self.position(member)
        cdef const double* waves = self.waves + member * self.dim
        cdef Py_ssize_t j
        for j in range(self.dim):
            self.drifted[j] = s[j] + self.r1 * waves[j] * fabs(self.pivot[j] - s[j])
        return self.drifted
