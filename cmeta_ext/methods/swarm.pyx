"""The frame of the methods in which each member in turn tries a point."""

from libc.float cimport DBL_MAX

from cmeta_ext.engine.cost cimport better, finite_values, no_worse, rank
from cmeta_ext.kernels.linalg.algebra cimport by_rows, multiply
from cmeta_ext.kernels.random cimport index_other_than
from cmeta_ext.kernels.table cimport Matrix

from cmeta_ext.options import whole

BATCH = whole(None, "members that move before any learns of the others' values; None is all")

cdef Py_ssize_t MOST_BATCH_WORK = 2 ** 24
cdef Py_ssize_t DRAWS_AT_ONCE = 512


cdef class Draws(Stateful):
    """Rows of normals or Levy steps, made many at a time, which is much faster."""

    remembers = ("left",)

    def __init__(self, Method method, double levy_beta=0.0):
        super().__init__(method.ledger)
        self.random, self.dim, self.levy_beta = method.random, method.dim, levy_beta
        self.rows = max(DRAWS_AT_ONCE // self.dim, 1)
        self.numbers = self.doubles("numbers", self.rows, self.dim)

    cdef void refill(self) noexcept nogil:
        if self.levy_beta:
            kernels.levy(self.random, self.levy_beta, self.numbers, self.rows * self.dim)
        else:
            kernels.normals(self.random, self.numbers, self.rows * self.dim)
        self.left = self.rows

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return self.left <= self.rows


cdef class Swarm(Method):
    """A generation is one or more phases, and a phase a pass over the members that take part.

    A subclass says how one member moves, and the frame cuts the passes into batches. Whatever
    a hook leaves for a later batch must be in a named array or in `remembers`.
    """

    remembers = ("phase", "generation", "next_member")

    def __init__(self, search, settings, Selection selection=ALWAYS, int64_t phases=1):
        super().__init__(search)
        size = settings["population"]
        self.reserve(size, min(settings.get("batch") or size, size))
        self.selection, self.phases = selection, phases
        self.movers = self.indices("movers", self.largest_batch)
        self.origin = self.doubles(None, self.dim)
        self.ones = self.constants([1.0] * self.dim)
        self.spare = self.doubles(None, self.dim)
        self.normal_draws = self.parts["normals"] = Draws(self)
        cdef double* ranges = self.doubles(None, self.dim)
        cdef Py_ssize_t j
        for j in range(self.dim):
            ranges[j] = min(self.box.upper[j] - self.box.lower[j], DBL_MAX)
        self.ranges = ranges

    cdef int use_levy_steps(self, double beta) except -1:
        self.levy_draws = self.parts["levy_steps"] = Draws(self, beta)
        return 0

    cdef int bound_batch_work(self) except -1:
        """For moves that look at every member: short batches, so that Ctrl-C is heard."""
        self.largest_batch = min(self.size, max(MOST_BATCH_WORK // (self.size * self.dim), 1))
        return 0

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t count = 0
        if self.phase == 0 and self.next_member == 0:
            self.begin_generation()
            while not self.find_mover():
                self.phase, self.next_member = self.phase + 1, 0
        self.begin_batch()
        while count < self.largest_batch and self.find_mover():
            self.movers[count] = self.next_member
            self.move(self.next_member, batch + count * self.dim)
            self.next_member += 1
            count += 1
        return count

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(count):
            self.settle(self.movers[k], batch + k * self.dim, costs[k])
        if self.find_mover():
            return False
        self.end_phase()
        while self.phase + 1 < self.phases:
            self.phase, self.next_member = self.phase + 1, 0
            if self.find_mover():
                return False
        self.phase = self.next_member = 0
        self.generation += 1
        return True

    cdef void begin_generation(self) noexcept nogil:
        pass

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return True

    cdef void begin_batch(self) noexcept nogil:
        pass

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        pass

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if (
            self.selection == ALWAYS
            or better(cost, self.costs[i])
            or (self.selection == IF_NO_WORSE and no_worse(cost, self.costs[i]))
        ):
            self.place(i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        pass

    cdef void centroid(self, double* out, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        multiply(
            Matrix(<double*>self.ones, 0, 0), by_rows(self.position(first), self.dim),
            by_rows(out, 0), 1, count, self.dim, 0.0, 1.0 / count,
        )

    cdef void shuffle(self, int64_t* order) noexcept nogil:
        """The members in a random order."""
        cdef Py_ssize_t i, k
        for i in range(self.size):
            k = index_below(self.random, i + 1)
            order[i] = order[k]
            order[k] = i

    cdef void pick_others(self, Py_ssize_t i, Py_ssize_t* three) noexcept nogil:
        """Three different members, none of them i. There must be four in all."""
        three[0] = three[1] = three[2] = index_other_than(self.random, self.size, i)
        while three[1] == three[0]:
            three[1] = index_other_than(self.random, self.size, i)
        while three[2] == three[0] or three[2] == three[1]:
            three[2] = index_other_than(self.random, self.size, i)

    cdef void pick_best(self, Py_ssize_t* three) noexcept nogil:
        """The three best members, in order."""
        cdef Py_ssize_t i, k
        for i in range(self.size):
            k = min(i, 3)
            while k > 0 and better(self.costs[i], self.costs[three[k - 1]]):
                if k < 3:
                    three[k] = three[k - 1]
                k -= 1
            if k < 3:
                three[k] = i

    cdef void average(self, double* out, const Py_ssize_t* three) noexcept nogil:
        self.add(out, self.position(three[0]), 1.0, self.position(three[1]))
        kernels.move(out, self.dim, 1.0 / 3.0, out, 1.0 / 3.0, self.position(three[2]), self.origin)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.phase < self.phases
            and self.next_member <= self.size
            and self.all_below("movers", self.size)
        )


cdef class Elite(Stateful):
    """A fixed number of points in order of cost."""

    def __init__(self, ledger, Py_ssize_t size, Py_ssize_t dim):
        super().__init__(ledger)
        self.size, self.dim = size, dim
        self.points = self.doubles("points", 2 * size, dim)
        self.costs = self.cost_array("costs", 2 * size)
        self.ranking = self.indices("ranking", 2 * size)
        self.scratch = self.indices(None, size)

    cdef void fill(self, const double* points, const Cost* costs) noexcept nogil:
        cdef Py_ssize_t k
        memcpy(self.points, points, self.size * self.dim * sizeof(double))
        memcpy(self.costs, costs, self.size * sizeof(Cost))
        for k in range(2 * self.size):
            self.ranking[k] = k
        rank(self.ranking, self.size, self.costs, self.scratch)

    cdef void merge(self) noexcept nogil:
        cdef int64_t* ranking = self.ranking
        cdef Cost worst = self.cost(self.size - 1)
        cdef Py_ssize_t k, count = self.size
        for k in range(self.size, 2 * self.size):  # only the offers that stand a chance are sorted
            ranking[k], ranking[count] = ranking[count], ranking[k]
            count += better(self.costs[ranking[count]], worst)
        rank(ranking, count, self.costs, self.scratch)

    cdef void copy_to(self, double* points, Cost* costs) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.size):
            memcpy(points + k * self.dim, self.point(k), self.dim * sizeof(double))
            costs[k] = self.cost(k)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return self.all_below("ranking", 2 * self.size)


cdef void standings(const Cost* costs, Py_ssize_t count, double* out) noexcept nogil:
    cdef double best = DBL_MAX, worst = -DBL_MAX
    cdef Py_ssize_t i
    finite_values(costs, count, out)
    for i in range(count):
        out[i] *= 0.5  # so that differences cannot overflow
        best, worst = min(best, out[i]), max(worst, out[i])
    for i in range(count):
        out[i] = (worst - out[i]) / (worst - best) if best < worst else 1.0
