"""The shrinking tolerance that makes equalities solvable."""

cimport numpy as cnp
from libc.math cimport INFINITY, exp, log, pow

from cmeta_ext.engine.cost cimport Cost, regrade
from cmeta_ext.engine.state cimport Ledger

cnp.import_array()

cdef double LAST_PROGRESS = 0.7  # the tolerance is gone from here on
# It shrinks ahead of time while most new points are within it. Otherwise a population could
# collapse onto its edge, and be unable to follow.
cdef double EASY_SHARE = 0.55, HASTE = 0.8
cdef Py_ssize_t FEWEST_WATCHED = 32


cdef class Relaxation(Stateful):
    """Lets the method take a violation below the tolerance for none (Takahama and Sakai, 2006).

    Points that meet an equality are too rare to compare by value. So the tolerance
    starts at a typical violation and shrinks geometrically. Every stored cost is
    graded anew when it does, and no method need know. Results are judged without it.
    """

    remembers = ("first_tolerance", "tolerance", "watched", "within")
    stored_as = {"first_tolerance": "first_slack", "tolerance": "slack"}

    def __init__(self, Ledger ledger, bint is_on, double final_tolerance):
        super().__init__(ledger)
        self.is_on, self.final_tolerance = is_on, final_tolerance
        if not is_on:
            return
        self.array_count = len(ledger.cost_arrays)
        self.addresses = self.indices(None, self.array_count)
        self.lengths = self.indices(None, self.array_count)
        for k, array in enumerate(ledger.cost_arrays):
            self.addresses[k] = <size_t>cnp.PyArray_DATA(array)
            self.lengths[k] = len(array)

    cdef void begin(self, const Violation* violations, Py_ssize_t count) noexcept nogil:
        cdef double logs = 0.0
        cdef Py_ssize_t i, violated = 0
        for i in range(count):
            if 0 < violations[i].total < INFINITY:
                logs += log(violations[i].total)
                violated += 1
        if violated:
            self.first_tolerance = self.tolerance = exp(logs / violated)

    cdef void tighten(
        self, const Violation* violations, Py_ssize_t count, double progress
    ) noexcept nogil:
        if self.tolerance == 0:
            return
        cdef double last = min(max(self.final_tolerance / self.first_tolerance, 1e-12), 1e-3)
        cdef Py_ssize_t k, i
        cdef Cost* costs
        for i in range(count):
            self.within += violations[i].total <= self.tolerance
        self.watched += count
        if self.watched >= FEWEST_WATCHED:
            if self.within > EASY_SHARE * self.watched:
                self.tolerance *= HASTE
            self.watched = self.within = 0
        cdef double share = max(pow(last, progress / LAST_PROGRESS) - last, 0.0)
        self.tolerance = min(self.tolerance, self.first_tolerance * share)
        for k in range(self.array_count):
            costs = <Cost*><size_t>self.addresses[k]
            for i in range(self.lengths[k]):
                regrade(costs + i, self.tolerance)
