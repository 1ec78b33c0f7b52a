"""The slack that makes equalities solvable."""

cimport numpy as cnp
from libc.math cimport INFINITY, exp, log, pow

from cmeta_ext.engine.cost cimport Cost, regrade
from cmeta_ext.engine.state cimport Ledger

cnp.import_array()

cdef double LAST_PROGRESS = 0.7  # the slack is gone from here on
# It shrinks ahead of time while most new points are within it. Otherwise a population could
# collapse onto its edge, and be unable to follow.
cdef double EASY_SHARE = 0.55, HASTE = 0.8
cdef Py_ssize_t FEWEST_WATCHED = 32


cdef class Relaxation(Stateful):
    """Lets the method take a breach below the slack for none (Takahama and Sakai, 2006).

    Points that meet an equality are too rare to compare by value. So the slack
    starts at a typical breach and shrinks geometrically. Every stored cost is
    graded anew when it does, and no method need know. Results are judged without it.
    """

    remembers = ("first_slack", "slack", "watched", "within")

    def __init__(self, Ledger ledger, bint is_on, double tolerance):
        super().__init__(ledger)
        self.is_on, self.tolerance = is_on, tolerance
        if not is_on:
            return
        self.array_count = len(ledger.cost_arrays)
        self.addresses = self.indices(None, self.array_count)
        self.lengths = self.indices(None, self.array_count)
        for k, array in enumerate(ledger.cost_arrays):
            self.addresses[k] = <size_t>cnp.PyArray_DATA(array)
            self.lengths[k] = len(array)

    cdef void begin(self, const Breach* breaches, Py_ssize_t count) noexcept nogil:
        cdef double logs = 0.0
        cdef Py_ssize_t i, breached = 0
        for i in range(count):
            if 0 < breaches[i].total < INFINITY:
                logs += log(breaches[i].total)
                breached += 1
        if breached:
            self.first_slack = self.slack = exp(logs / breached)

    cdef void tighten(
        self, const Breach* breaches, Py_ssize_t count, double progress
    ) noexcept nogil:
        if self.slack == 0:
            return
        cdef double last = min(max(self.tolerance / self.first_slack, 1e-12), 1e-3)
        cdef Py_ssize_t k, i
        cdef Cost* costs
        for i in range(count):
            self.within += breaches[i].total <= self.slack
        self.watched += count
        if self.watched >= FEWEST_WATCHED:
            if self.within > EASY_SHARE * self.watched:
                self.slack *= HASTE
            self.watched = self.within = 0
        cdef double due = self.first_slack * max(pow(last, progress / LAST_PROGRESS) - last, 0.0)
        self.slack = min(self.slack, due)
        for k in range(self.array_count):
            costs = <Cost*><size_t>self.addresses[k]
            for i in range(self.lengths[k]):
                regrade(costs + i, self.slack)
