"""The run loop, and the one path that every evaluation takes."""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.time cimport perf_counter
from libc.math cimport INFINITY, NAN, isfinite
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better, make_cost
from cmeta_ext.engine.grid cimport Grid
from cmeta_ext.engine.incumbent cimport Incumbent
from cmeta_ext.engine.method cimport Method
from cmeta_ext.engine.objective cimport Objective
from cmeta_ext.engine.outputs cimport Outputs
from cmeta_ext.engine.relaxation cimport Relaxation
from cmeta_ext.engine.search cimport Search
from cmeta_ext.engine.state cimport Stateful
from cmeta_ext.engine.violation cimport Violation
from cmeta_ext.kernels.buffers cimport data
from cmeta_ext.kernels.dispatch cimport kernels

import numpy as np

from cmeta_ext.checks import LARGEST_COUNT

cnp.import_array()

cdef double SLICE_SECONDS = 0.05  # between returns to Python, which sees to signals
cdef Py_ssize_t FIRST_BATCH_NUMBERS = 2 ** 20  # a larger first population comes in slices

cpdef enum Stop:
    RUNNING, MAX_EVALS, MAX_ITER, MAX_TIME, TARGET, CALLBACK, EXCEPTION


@cython.final
cdef class Run(Stateful):
    """Steps a method: open a batch, evaluate it, close it.

    `advance` does all three with an objective; `ask` and `tell` leave the middle
    one to the caller. A limit of 0 (NaN for the target) is no limit. `sign` is
    -1 to maximise: values come in and go out with the user's sign.
    """

    cdef readonly Search search
    cdef readonly Method method
    cdef readonly Incumbent best
    cdef Grid grid
    cdef Relaxation relaxation
    cdef Outputs outputs  # None unless the method asks for them
    cdef Py_ssize_t dim, capacity, first_size
    cdef const double* x0
    cdef int64_t max_iter
    cdef double max_time, target, sign, clock_start

    # The open batch: `pending` rows, of which `evaluated` have their values.
    cdef double* batch  # as the method sees it
    cdef double* points  # as the objective does; the same memory without discrete variables
    cdef double* values
    cdef Violation* violations
    cdef Cost* costs
    cdef public Py_ssize_t pending, evaluated
    cdef Py_ssize_t in_flight  # rows that the objective has been given and not returned

    cdef public Py_ssize_t populated  # members of the first population evaluated so far
    cdef public int64_t generations  # begun
    cdef public bint in_generation, batch_is_cut
    cdef public bint at_boundary  # the first population, a generation or the run has just ended
    cdef public int stop
    cdef public double seconds

    remembers = (
        "pending", "evaluated", "populated", "generations", "in_generation", "batch_is_cut",
        "at_boundary", "stop", "seconds",
    )

    def __init__(
        self, Method method not None, x0, int64_t max_iter, double max_time, double target,
        double sign, bint has_equalities, double equality_tol,
    ):
        super().__init__(method.ledger)
        self.method = self.parts["method"] = method
        self.search = self.parts["search"] = method.search
        self.grid, self.dim, self.first_size = self.search.grid, method.dim, method.size
        self.best = self.parts["best"] = Incumbent(self.ledger, self.dim, sign)
        self.relaxation = Relaxation(self.ledger, has_equalities, equality_tol)
        self.parts["relaxation"] = self.relaxation
        self.search.has_equalities, self.search.equality_tol = has_equalities, equality_tol
        self.search.incumbent = self.best
        if method.output_rows:
            self.outputs = self.search.outputs = Outputs(self.ledger, method.output_rows)
        self.max_iter, self.max_time, self.target, self.sign = max_iter, max_time, target, sign
        self.x0 = self.constants(x0)

        self.capacity = max(method.largest_batch, min(method.size, FIRST_BATCH_NUMBERS // self.dim))
        self.capacity = max(self.capacity, method.output_rows)
        self.batch = self.points = self.doubles("batch", self.capacity, self.dim)
        if self.grid.count:
            self.points = self.doubles("points", self.capacity, self.dim)
        self.values = self.doubles("values", self.capacity)
        self.violations = <Violation*>self.doubles("breaches", self.capacity, 2)
        self.costs = self.cost_array(None, self.capacity)
        self.clock_start = NAN

    cdef int open_batch(self) except -1 nogil:
        cdef Py_ssize_t count, given
        if self.populated < self.first_size:
            count = min(self.first_size - self.populated, self.capacity)
            kernels.scatter(&self.search.box, self.method.random, self.batch, count)
            given = min(self.search.starts - self.populated, count)
            if given > 0:
                memcpy(
                    self.batch, self.x0 + self.populated * self.dim,
                    given * self.dim * sizeof(double),
                )
        else:
            count = self.method.propose(self.batch)
            self.raise_failure()
        self.batch_is_cut = 0 < self.search.max_evals < self.search.evals + count
        self.pending = self.search.max_evals - self.search.evals if self.batch_is_cut else count
        self.evaluated = 0
        self.at_boundary = False
        kernels.clip(&self.search.box, self.batch, self.pending)
        if self.grid.count:
            memcpy(self.points, self.batch, self.pending * self.dim * sizeof(double))
            self.grid.snap(self.points, self.pending)
        return 0

    cdef inline int raise_failure(self) except -1 nogil:
        return self.raise_held_exception() if self.method.has_failed else 0

    # Apart, as a nogil function with a Python variable takes the GIL at every call.
    cdef int raise_held_exception(self) except -1 with gil:
        failure, self.method.failure = self.method.failure, None
        self.method.has_failed = False
        raise failure

    cdef void update_answer(self, Py_ssize_t count) noexcept nogil:
        """For a batch that has been counted."""
        cdef int64_t earlier = self.search.evals - count
        self.best.consider(self.points, self.values, self.violations, count, earlier)

    cdef void count_evaluations(self, Py_ssize_t count) noexcept nogil:
        self.search.evals += count
        if count and self.populated == self.first_size and not self.in_generation:
            self.generations += 1
            self.in_generation = True
        self.pending = self.evaluated = 0

    cdef bint grade(self, Py_ssize_t count) noexcept nogil:
        """Give the batch its costs as the method sees them. Whether it has a new best."""
        cdef bint is_first = self.search.evals == count
        cdef Py_ssize_t i, best_row = -1
        if self.relaxation.is_on:
            if is_first:
                self.relaxation.begin(self.violations, count)
            self.relaxation.tighten(self.violations, count, self.search.progress)
        cdef Cost best = self.search.best_cost[0]
        cdef double tolerance = self.relaxation.tolerance, sign = self.sign, value
        cdef double to_beat = best.value if best.violation == 0 and not is_first else INFINITY
        self.search.tolerance = tolerance
        for i in range(count):
            value = sign * self.values[i]
            if to_beat <= value < INFINITY and self.violations[i].total <= 0:  # nearly every point
                self.costs[i] = Cost(0.0, value, 0.0)
                continue
            self.costs[i] = make_cost(self.violations[i].total, value, tolerance)
            self.search.has_seen_violation |= self.costs[i].raw_violation > 0
            if better(self.costs[i], best) or (is_first and i == 0):
                best, best_row = self.costs[i], i
                to_beat = best.value if best.violation == 0 else INFINITY
        if best_row >= 0:
            self.search.best_cost[0] = best
            memcpy(self.search.best, self.batch + best_row * self.dim, self.dim * sizeof(double))
        if self.outputs is not None:
            self.outputs.close(count, best_row)
        return best_row >= 0

    cdef int settle_outputs(self) except -1 with gil:
        self.method.reserve_for_outputs()
        self.outputs.is_settled = True
        return 0

    cdef int close_batch(self) except -1 nogil:
        cdef Py_ssize_t count = self.pending, i
        if self.outputs is not None and not self.outputs.is_settled:
            self.settle_outputs()
        self.count_evaluations(count)
        if self.max_time:
            self.seconds = perf_counter() - self.clock_start
        self.update_progress()
        # Only under a tolerance can the answer improve when the method's best does not.
        if self.grade(count) or self.relaxation.is_on:
            self.update_answer(count)
        if self.populated < self.first_size:
            for i in range(count):
                self.method.place(self.populated + i, self.batch + i * self.dim, self.costs[i])
            self.populated += count
            if self.populated == self.first_size:
                self.method.start()
                self.at_boundary = True
        elif not self.batch_is_cut and self.method.absorb(self.batch, self.costs, count):
            self.in_generation = False
            self.update_progress()
            self.at_boundary = True
        self.stop = self.rule_met()
        self.at_boundary |= self.stop != RUNNING
        return self.raise_failure()

    cdef void update_progress(self) noexcept nogil:
        if self.search.max_evals:
            self.search.progress = <double>self.search.evals / self.search.max_evals
        elif self.max_iter:
            self.search.progress = min(
                <double>(self.generations - self.in_generation) / self.max_iter, 1.0
            )
        else:
            self.search.progress = min(self.seconds / self.max_time, 1.0)

    cdef Stop rule_met(self) noexcept nogil:
        cdef Cost best = self.best.cost()
        if self.populated < self.search.starts:  # the result must be no worse than any of x0
            return RUNNING
        if best.violation == 0 and best.value <= self.sign * self.target:
            return TARGET
        if self.search.evals == self.search.max_evals:
            return MAX_EVALS
        if self.max_iter and self.generations >= self.max_iter and not self.in_generation:
            return MAX_ITER
        if self.max_time and self.seconds >= self.max_time:
            return MAX_TIME
        return RUNNING

    cdef inline int evaluate(self, Objective objective, Outputs outputs) except -1 nogil:
        return objective.evaluate(
            self.points + self.evaluated * self.dim, self.in_flight,
            self.values + self.evaluated, self.violations + self.evaluated, outputs,
        )

    cdef int drive(self, Objective objective, bint pause) except -1 nogil:
        cdef double deadline = perf_counter() + SLICE_SECONDS
        cdef Py_ssize_t unwatched = 0
        while self.stop == RUNNING:
            if self.pending == 0:
                self.open_batch()
            self.in_flight = min(self.pending - self.evaluated, objective.rows_per_call)
            if self.outputs is not None and self.outputs.is_wanted:
                self.outputs.open(self.evaluated, self.in_flight)
                self.evaluate(objective, self.outputs)
            else:
                self.evaluate(objective, None)
            unwatched += self.in_flight
            self.evaluated += self.in_flight
            self.in_flight = 0
            if self.evaluated == self.pending:
                self.close_batch()
                if pause and self.at_boundary:
                    break
            if unwatched >= objective.rows_per_look:
                unwatched = 0
                if perf_counter() > deadline:
                    break
        return 0

    def advance(self, Objective objective not None, bint pause):
        """Work for a twentieth of a second, or until the run stops. `pause` at each boundary."""
        self.start_clock()
        try:
            if objective.is_native:
                with nogil:
                    self.drive(objective, pause)
            else:
                self.drive(objective, pause)
            PyErr_CheckSignals()
        finally:
            self.seconds = perf_counter() - self.clock_start

    def abandon(self):
        """Stop after an exception, counting what the objective saw of the open batch."""
        cdef Py_ssize_t seen = self.evaluated + self.in_flight, i
        for i in range(self.evaluated, seen):
            self.values[i] = NAN
        self.in_flight = 0
        self.count_evaluations(seen)
        self.update_answer(seen)
        self.stop = EXCEPTION

    def ask(self):
        """A copy of the points that wait for values. A batch is opened if need be."""
        self.start_clock()
        if self.pending == 0:
            self.open_batch()
        name = "points" if self.grid.count else "batch"
        return self.saved_arrays[name][self.evaluated:self.pending].copy()

    def tell(self, values, violations, recorded=None):
        """Take the outcomes of the next waiting points, and close the batch after its last.

        `recorded` is as `Outputs.recorded` gives it, and may be None without constraints.
        """
        cdef Py_ssize_t end = self.evaluated + len(values)
        if not self.evaluated < end <= self.pending:
            raise ValueError(f"{len(values)} values for {self.pending - self.evaluated} points")
        self.start_clock()
        self.saved_arrays["values"][self.evaluated:end] = values
        self.saved_arrays["breaches"][self.evaluated:end] = violations
        if self.outputs is not None and self.outputs.is_wanted:
            self.outputs.open(self.evaluated, len(values))
            if recorded is not None:
                self.outputs.take(self.evaluated, *recorded)
        self.evaluated = end
        self.seconds = perf_counter() - self.clock_start
        if end == self.pending:
            self.close_batch()

    cdef void start_clock(self) noexcept:
        if not isfinite(self.clock_start):
            self.clock_start = perf_counter() - self.seconds

    def snapshot(self):
        outputs = {} if self.outputs is None else {"outputs": self.outputs.snapshot()}
        return Stateful.snapshot(self) | outputs

    def restore(self, state):
        if self.outputs is not None:  # first, as the method's arrays depend on their width
            self.outputs.restore(state["outputs"])
            if self.outputs.is_settled:
                self.method.reserve_for_outputs()
        Stateful.restore(self, state)
        is_running = self.populated == self.first_size
        absorbed = self.pending if is_running and not self.batch_is_cut else 0
        if not (
            self.is_valid_state(is_running, absorbed)
            and self.evaluated < max(self.pending, 1)
            and self.pending <= self.capacity
            and self.search.evals + self.pending <= (self.search.max_evals or LARGEST_COUNT)
            and (is_running or self.populated + self.pending <= self.method.size == self.first_size)
            and self.in_generation <= self.generations <= (self.max_iter or LARGEST_COUNT)
            and self.stop <= EXCEPTION
            and 0 <= self.seconds < INFINITY
            and not any([np.isnan(costs).any() for costs in self.ledger.cost_arrays])
        ):
            raise ValueError("the saved counters and indices contradict each other")

    def population(self):
        """Copies of the members' points and values. There must be a member."""
        unstarted = self.populated if self.populated < self.first_size else 0
        positions, values = self.method.population(unstarted)
        self.grid.snap(data(positions), len(positions))
        return positions, self.sign * values
