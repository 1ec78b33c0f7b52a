"""Future search, and its sine cosine variant FSASCA.

Elsisi, Future Search Algorithm for Optimization, 2019.

Fan, Zhang, Yang, Xu and Wang, An Improved Future Search Algorithm Based on the Sine Cosine
Algorithm for Function Optimization Problems, 2023. The numbers of equations and algorithms are
this paper's.
"""

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better, index_of_best, no_worse
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport SIN_TURNS

from cmeta_ext.options import choice, flag, real, whole

cdef enum Memory:
    FIRST_COORDINATE, POINT, BEST

MEMORIES = ("first_coordinate", "point", "best")
ALGORITHM_1 = {"block": 1, "loops": "single", "greedy": False, "memory": "best", "strict": True}


cdef class Fsa(Method):
    """Each member has a position S, a memory L and a record R.

    A generation moves the members, a block at a time, and then renews them all. With a single
    loop, each block is renewed as soon as it has moved.
    """

    title = "Future search algorithm"
    reference = "Elsisi, Future Search Algorithm for Optimization, 2019"
    biased = True
    options = {
        "population": whole(20, "members"),
        "block": whole(4, "members that move between two updates of the best point"),
        "memory": choice(*MEMORIES, meaning="what a renewal writes to the member's memory"),
        "draws": choice(
            "scalar", "coordinate", meaning="random factors for each member, or each coordinate"
        ),
        "greedy": flag(True, "keep a renewed point only if it is no worse than the member's"),
        "renewal": choice(
            "memory", "position", meaning="renew along b - L (Algorithm 1), or b - S (Equation 5)"
        ),
        "loops": choice(
            "separate", "single", meaning="renew when all have moved, or each block after its move"
        ),
        "strict": flag(False, "a point that only equals the best one does not replace it"),
    }
    presets = {
        "published": {},
        "general": {"draws": "coordinate"},
        "printed": ALGORITHM_1 | {"renewal": "position"},
    }
    remembers = ("moved",)

    cdef Py_ssize_t block
    cdef Memory memory
    cdef bint per_coordinate, greedy, single_loop, strict
    cdef public Py_ssize_t moved  # members so far in this generation
    cdef int64_t* renewed  # likewise; it stays 0 with separate loops
    cdef const double* repellers  # the rows that a renewal steps away from
    cdef double* memories
    cdef Cost* records
    cdef double* leader  # the last of the best points unless `strict`; the run keeps the first
    cdef Cost* leader_cost
    cdef double* pivot  # p, the best point before the renewal
    cdef double* factors

    def __init__(self, search, settings):
        super().__init__(search)
        self.reserve(settings["population"], settings["population"])
        self.block = settings["block"]
        self.memory = MEMORIES.index(settings["memory"])
        self.greedy, self.strict = settings["greedy"], settings["strict"]
        self.single_loop = settings["loops"] == "single"
        self.renewed = self.indices("renewed" if self.single_loop else None, 1)
        self.per_coordinate = settings["draws"] == "coordinate"
        self.memories = self.doubles("memories", self.size, self.dim)
        self.repellers = self.memories if settings["renewal"] == "memory" else self.positions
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

    cdef inline bint is_renewing(self) noexcept nogil:
        return self.moved == self.size or (self.single_loop and self.renewed[0] < self.moved)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, count = min(self.block, self.size - self.moved), i
        cdef const double* away = self.repellers + self.renewed[0] * dim
        if self.is_renewing():
            count = self.moved - self.renewed[0]
            for i in range(count):
                self.step(batch + i * dim, self.leader, self.leader, away + i * dim)  # Eq. 5
            return count
        for i in range(count):
            self.move(batch + i * dim, self.moved + i)
        return count

    cdef inline void move(self, double* out, Py_ssize_t i) noexcept nogil:
        """Eqs. 2 to 4: S + u (b - S) + u' (L - S), where S has first drifted by swing |p - S|."""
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
        cdef bint ends_generation = self.moved == self.size
        cdef Py_ssize_t i, best = index_of_best(costs, count)
        if ends_generation:
            self.renew(batch, costs)
            self.end_generation()
            self.moved = self.renewed[0] = 0
        elif self.is_renewing():
            self.renew(batch, costs)
            self.renewed[0] = self.moved
        else:
            for i in range(count):
                self.place(self.moved + i, batch + i * self.dim, costs[i])
                self.remember(self.moved + i, batch + i * self.dim, costs[i])
            self.moved += count
        if (
            better(costs[best], self.leader_cost[0]) if self.strict
            else no_worse(costs[best], self.leader_cost[0])
        ):
            memcpy(self.leader, batch + best * self.dim, self.dim * sizeof(double))
            self.leader_cost[0] = costs[best]
        return ends_generation

    cdef inline void remember(self, Py_ssize_t i, const double* point, Cost cost) noexcept nogil:
        if no_worse(cost, self.records[i]):
            memcpy(self.memories + i * self.dim, point, self.dim * sizeof(double))
            self.records[i] = cost

    cdef void renew(self, const double* batch, const Cost* costs) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, start = self.renewed[0], i, j
        cdef const double* point
        cdef Cost cost
        cdef double first
        cdef bint succeeds
        for i in range(start, self.moved):
            point, cost = batch + (i - start) * dim, costs[i - start]
            succeeds = no_worse(cost, self.costs[i])
            if succeeds or not self.greedy:
                self.place(i, point, cost)
            if self.memory == BEST:
                self.remember(i, point, cost)
            elif succeeds and self.memory == POINT:
                memcpy(self.memories + i * dim, point, dim * sizeof(double))
            elif succeeds:
                # Not in the paper, but in the author's program, and the results depend on it.
                first = point[0]
                for j in range(dim):
                    self.memories[i * dim + j] = first

    cdef void end_generation(self) noexcept nogil:
        """Called before the last renewal changes the best point."""

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and 0 <= self.renewed[0] <= self.moved <= self.size
            and self.renewed[0] < self.size
            and (self.renewed[0] if self.is_renewing() else self.moved) + pending <= self.size
        )


cdef class Fsasca(Fsa):
    """After each renewal, S drifts by r1 sin(r2) |p - S|, unevaluated and unclipped.

    The drift is applied when the member next moves, so `positions` holds only
    points that were evaluated. In Algorithm 1 it is the renewed point that drifts,
    before it is evaluated.
    """

    title = "Future search algorithm with a sine cosine step"
    reference = (
        "Fan, Zhang, Yang, Xu and Wang, An Improved Future Search Algorithm Based on the Sine "
        "Cosine Algorithm for Function Optimization Problems, 2023"
    )
    options = Fsa.options | {
        "a": real(2.0, "the first value of the amplitude r1", 0.0),
        "sine_cosine": choice(
            "position", "renewal",
            meaning="the step moves S unevaluated, or the renewed point before its evaluation",
        ),
    }
    presets = Fsa.presets | {"printed": ALGORITHM_1 | {"sine_cosine": "renewal"}}
    remembers = ("moved", "r1")

    cdef double a
    cdef bint steps_in_renewal
    cdef public double r1
    cdef double* waves
    cdef double* drifted

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.a, self.steps_in_renewal = settings["a"], settings["sine_cosine"] == "renewal"
        self.pivot = self.doubles("pivot", self.dim)
        self.waves = self.doubles("waves", self.size, self.dim if self.per_coordinate else 1)
        self.drifted = self.doubles(None, self.dim)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, count = Fsa.propose(self, batch), i, j
        cdef double* y
        cdef double r1, wave
        if self.steps_in_renewal and self.is_renewing():
            r1 = self.amplitude()
            self.draw_waves(count)
            for i in range(count):
                y = batch + i * dim
                for j in range(dim):
                    wave = self.waves[i * dim + j if self.per_coordinate else i]
                    y[j] += r1 * wave * fabs(self.leader[j] - y[j])  # Eqs. 6, 7
        return count

    cdef void end_generation(self) noexcept nogil:
        if not self.steps_in_renewal:  # else r1 stays 0, and S does not drift
            memcpy(self.pivot, self.leader, self.dim * sizeof(double))
            self.r1 = self.amplitude()
            self.draw_waves(self.size)

    cdef inline double amplitude(self) noexcept nogil:
        return self.a * (1.0 - self.progress())  # Eq. 8

    cdef inline void draw_waves(self, Py_ssize_t members) noexcept nogil:
        """sin(r2). The coin r4 is left out, because cos(r2) has the same distribution."""
        cdef Py_ssize_t count = members * (self.dim if self.per_coordinate else 1)
        kernels.uniforms(self.random, self.waves, count)
        kernels.elementary(SIN_TURNS, self.waves, NULL, self.waves, count)

    cdef double swing(self, Py_ssize_t member) noexcept nogil:
        return self.r1 * self.waves[member]

    cdef const double* departure(self, Py_ssize_t member) noexcept nogil:
        cdef const double* s = self.position(member)
        cdef const double* waves = self.waves + member * self.dim
        cdef Py_ssize_t j
        for j in range(self.dim):
            self.drifted[j] = s[j] + self.r1 * waves[j] * fabs(self.pivot[j] - s[j])  # Eqs. 6, 7
        return self.drifted
