"""The L1 merit function with Powell's weights (1978), and the limits that it measures from."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from cmeta_ext.engine.outputs cimport EQUALITY
from cmeta_ext.kernels.linalg.algebra cimport dot

cdef double BAND = 0.999  # of its tolerance, within which an equality is held


@cython.final
cdef class Merit(Stateful):
    """An equality is a narrow band. Feasible means <= 0 exactly, so steps aim a little inside."""

    def __init__(self, Search search):
        super().__init__(search.ledger)
        cdef Py_ssize_t count = search.outputs.width, k
        self.count = count
        self.margins = self.doubles("vectors", 3, count)
        self.weights, self.multipliers = self.margins + count, self.margins + 2 * count
        self.lowest = self.doubles(None, 5, count)
        self.highest, self.lower = self.lowest + count, self.lowest + 2 * count
        self.upper, self.kept = self.lowest + 3 * count, self.lowest + 4 * count
        for k in range(count):
            self.lowest[k] = -INFINITY
            if search.outputs.kinds[k] == EQUALITY:
                self.highest[k] = BAND * search.equality_tol
                self.lowest[k] = -self.highest[k]

    cdef void reset(self) noexcept nogil:
        memset(self.margins, 0, 3 * self.count * sizeof(double))

    cdef void set_margins(self, const double* jacobian, Py_ssize_t n, double blur) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.count):
            self.margins[k] = min(
                blur * sqrt(dot(jacobian + k * n, jacobian + k * n, n)),
                0.5 * (self.highest[k] - self.lowest[k]),
            )

    cdef void set_limits(self, const double* values, double share) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.count):
            self.upper[k] = self.highest[k] - self.margins[k] - values[k + 1]
            self.lower[k] = self.lowest[k] + self.margins[k] - values[k + 1]
            if self.upper[k] < 0:
                self.upper[k] *= share
            if self.lower[k] > 0:
                self.lower[k] *= share

    cdef void update_weights(self) noexcept nogil:
        cdef double needed
        cdef Py_ssize_t k
        for k in range(self.count):
            needed = 1.5 * fabs(self.multipliers[k])
            self.weights[k] = max(needed, 0.5 * (self.weights[k] + needed))

    cdef double penalty(self, const double* values) noexcept nogil:
        """NaN if a constraint has no value."""
        cdef double total = 0.0, excess
        cdef Py_ssize_t k
        for k in range(self.count):
            excess = max(values[k + 1] - self.highest[k], self.lowest[k] - values[k + 1])
            if not excess + self.margins[k] <= 0:
                total += self.weights[k] * (excess + self.margins[k])
        return total

    cdef bint is_feasible(self, const double* values) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.count):
            if not self.lowest[k] / BAND <= values[k + 1] <= self.highest[k] / BAND:
                return False
        return True
