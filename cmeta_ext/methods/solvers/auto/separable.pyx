"""The stage of `auto` for an objective that is a sum of functions of one variable each."""

from libc.float cimport DBL_EPSILON
from libc.math cimport NAN, fabs, isfinite, isnan
from libc.string cimport memcpy

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, uniform
from cmeta_ext.methods.solvers.auto.line_search cimport add_sample, easiest_point, parabolic_point

import numpy as np

cdef enum:
    TEST_POINTS = 3
    MOST_SAMPLES = 512  # of one variable
    MOST_NUMBERS = 1048576  # in all lines, and in one batch
    PATIENCE = 200  # samples of each variable without a gain

cdef double ROUNDING = 1e-10  # the relative error up to which a sum counts as exact


cdef class SeparableSearch(Method):
    """Tests whether the variables are independent, and if so searches all their lines at once.

    A batch is probes that each differ from the base point in one variable. Every gain goes
    into the base, whose next value must then be the predicted one, or the stage is over.
    """

    remembers = (
        "size", "base_value", "gain", "changes", "next_variable", "stale_evals", "is_tested",
        "is_refuted", "is_over", "probe_count",
    )

    def __init__(self, search):
        super().__init__(search)
        rows = max(TEST_POINTS, min(self.dim + 1, MOST_NUMBERS // self.dim))
        self.reserve(rows, rows)
        self.most_samples = min(MOST_SAMPLES, max(2 * MOST_NUMBERS // self.dim, 8))
        self.xs = self.doubles("xs", self.dim, self.most_samples)
        self.heights = self.doubles("heights", self.dim, self.most_samples)
        self.counts = self.indices("counts", self.dim)
        self.probed = self.indices("probed", rows)
        self.planned = self.doubles("planned", rows)
        self.base = self.doubles("base", self.dim)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t j
        memcpy(self.base, self.search.best, self.dim * sizeof(double))
        self.search.grid.snap(self.base, 1)
        self.base_value = self.search.best_cost.value
        for j in range(self.dim):
            self.xs[j * self.most_samples], self.counts[j] = self.base[j], 1
        self.is_tested = self.dim == 1
        self.is_refuted = not is_plain(self.search.best_cost[0])
        self.is_over = self.is_refuted or not self.plan_probes()

    cdef bint has_converged(self) noexcept nogil:
        """Whether the searches have run, and the base needs only refining."""
        return self.is_tested and not self.is_refuted

    cdef Py_ssize_t propose_test(self, double* batch) noexcept nogil:
        """A random point, and the two that it and the base give by exchanging some coordinates."""
        cdef Py_ssize_t dim = self.dim, swapped = index_below(self.random, dim), j
        cdef Py_ssize_t kept = index_other_than(self.random, dim, swapped)
        kernels.scatter(self.box, self.random, batch, 1)
        memcpy(batch + dim, batch, dim * sizeof(double))
        memcpy(batch + 2 * dim, self.base, dim * sizeof(double))
        for j in range(dim):
            if j == swapped or (j != kept and uniform(self.random) < 0.5):
                batch[dim + j], batch[2 * dim + j] = self.base[j], batch[j]
        return TEST_POINTS

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        if not self.is_tested:
            return self.propose_test(batch)
        cdef Py_ssize_t count = self.probe_count + (self.changes > 1), i
        for i in range(count):
            memcpy(batch + i * self.dim, self.base, self.dim * sizeof(double))
        for i in range(self.probe_count):
            batch[i * self.dim + self.probed[i]] = self.planned[i]
        return count

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef double magnitude = 0.0, height
        cdef Py_ssize_t i
        self.size = count
        for i in range(count):
            self.place(i, batch + i * self.dim, costs[i])
            self.is_refuted |= not is_plain(costs[i])
            magnitude += fabs(costs[i].value)
        if not self.is_tested:
            height = costs[0].value - costs[1].value
            # A plateau would pass, and says nothing.
            self.is_refuted |= not fabs(height + self.base_value - costs[2].value) < min(
                ROUNDING * (magnitude + fabs(self.base_value)), 1e-6 * fabs(height)
            )
            self.is_tested, self.is_over = True, self.is_refuted
            return True

        if self.changes > 1:
            height = costs[count - 1].value - (self.base_value - self.gain)
            self.is_refuted |= fabs(height) > ROUNDING * fabs(self.base_value) + 1e-6 * self.gain
            self.base_value = costs[count - 1].value
        if not self.is_refuted:
            self.learn_from_probes(costs)
        self.is_over = (
            self.is_refuted or self.stale_evals > PATIENCE * self.dim or not self.plan_probes()
        )
        return True

    cdef void learn_from_probes(self, const Cost* costs) noexcept nogil:
        cdef double lowest = self.base_value, height
        cdef Py_ssize_t i, j
        self.gain, self.changes = 0.0, 0
        for i in range(self.probe_count):
            j, height = self.probed[i], costs[i].value - self.base_value
            add_sample(self.line(j), self.planned[i], height)
            self.counts[j] += 1
            if height < 0:
                self.base[j], lowest = self.planned[i], costs[i].value
                self.gain -= height
                self.changes += 1
        if self.changes == 1:  # the new base is that probe
            self.base_value = lowest
        self.stale_evals += self.probe_count
        if self.gain > ROUNDING * fabs(lowest):
            self.stale_evals = 0

    cdef bint plan_probes(self) noexcept nogil:
        """Choose the next batch, taking the variables in turn. False if all is sampled."""
        cdef Py_ssize_t with_base = self.changes > 1, room = self.largest_batch - with_base, j, _
        cdef double x
        self.probe_count = 0
        for _ in range(self.dim):
            j, self.next_variable = self.next_variable, (self.next_variable + 1) % self.dim
            x = self.next_coordinate(j)
            if not isnan(x):
                self.probed[self.probe_count], self.planned[self.probe_count] = j, x
                self.probe_count += 1
                if self.probe_count == room:
                    break
        return self.probe_count + with_base > 0

    cdef Line line(self, Py_ssize_t j) noexcept nogil:
        cdef Py_ssize_t first = j * self.most_samples
        return Line(
            self.xs + first, self.heights + first, self.counts[j], self.search.grid.steps[j]
        )

    cdef double next_coordinate(self, Py_ssize_t j) noexcept nogil:
        cdef Line line = self.line(j)
        cdef double low = self.box.lower[j], high = self.box.upper[j], x = NAN
        if line.count == self.most_samples or low == high:
            return NAN
        low, high = low + 0.5 * line.step, high - 0.5 * line.step
        cdef bint has_low = line.xs[0] <= low + 0.25 * line.step
        cdef bint has_high = line.xs[line.count - 1] >= high - 0.25 * line.step
        if line.count == 1 and not line.step:
            # A parabola through both ends would find an optimum at the centre at once.
            x = low + uniform(self.random) * (high - low)
            return x if low < x < high and x != line.xs[0] else NAN
        if line.count == 3 and not line.step:
            x = parabolic_point(line, 4.0 * DBL_EPSILON * fabs(self.base_value))
            if not isnan(x):
                return x
        if not has_low and (has_high or line.heights[0] <= line.heights[line.count - 1]):
            return low
        if not has_high:
            return high
        if line.count % 3 != 2:  # parabolas alone can creep
            x = parabolic_point(line, 4.0 * DBL_EPSILON * fabs(self.base_value))
        # Exact halving would favour the centre of the box.
        return easiest_point(line, 0.4 + 0.2 * uniform(self.random)) if isnan(x) else x

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.next_variable < self.dim
            and self.probe_count + (self.changes > 1) <= self.largest_batch
            and self.all_below("probed", self.dim)
            and self.all_below("counts", self.most_samples + 1)
            and (not is_running or self.has_room_for_probes())
        )

    def has_room_for_probes(self):
        counts, probed = self.saved_arrays["counts"], self.saved_arrays["probed"]
        after = counts + np.bincount(probed[:self.probe_count], minlength=self.dim)
        return counts.min() > 0 and after.max() <= self.most_samples


cdef inline bint is_plain(Cost cost) noexcept nogil:
    """Whether arithmetic on the value means anything."""
    return cost.violation == 0 == cost.raw_violation and isfinite(cost.value)
