"""A dense solver for strictly convex quadratic programs, by the dual active-set method.

Goldfarb and Idnani, A Numerically Stable Dual Method for Solving Strictly Convex Quadratic
Programs, 1983.
"""

cimport cython
from libc.math cimport INFINITY, isfinite, sqrt
from libc.string cimport memcpy, memmove, memset

from cmeta_ext.engine.state cimport Ledger
from cmeta_ext.kernels.buffers cimport data
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.linalg.algebra cimport add_multiple, combine_rows, dot

import numpy as np

cdef double ROUNDING = 1e-14  # a violation below this share of the step's length is none
cdef double DEPENDENT = 1e-22  # the squared sine below which a normal is in the active ones' span
cdef double NEGLIGIBLE = 1e-10  # a conflict of this distance is put down to rounding

cdef enum:
    IGNORED = 2  # in `sides`


@cython.final
cdef class QuadraticProgram(Stateful):
    """From the unconstrained minimum, it makes the most violated constraint active in turn."""

    def __init__(self, Ledger ledger, Py_ssize_t variables, Py_ssize_t constraints):
        super().__init__(ledger)
        self.basis = self.doubles(None, variables * (2 * variables + 3) + constraints + 1)
        self.triangle = self.basis + variables * variables
        self.normal = self.triangle + variables * variables
        self.dual_step = self.normal + variables
        self.duals = self.dual_step + variables
        self.norms = self.duals + variables
        self.active = self.indices(None, 2 * variables + constraints)
        self.sides = self.active + variables

    cdef bint solve(self, const Subproblem* problem, const double* factor) noexcept nogil:
        cdef Py_ssize_t n = problem.variables, m = problem.constraints, index, k, turn
        cdef bint is_refined = True
        cdef int side
        self.problem, self.active_count = problem[0], 0
        for k in range(n):
            self.normal[k] = dot(factor + k * n, problem.gradient, n)
        combine_rows(problem.step, self.normal, factor, n, n, 0.0, -1.0)
        for k in range(m):
            self.norms[k] = sqrt(dot(problem.jacobian + k * n, problem.jacobian + k * n, n))
        memset(self.sides, 0, (m + n) * sizeof(int64_t))
        memset(problem.multipliers, 0, m * sizeof(double))

        for turn in range(20 + 6 * (m + n)):  # rounding could make it cycle
            index = self.most_violated(&side)
            if index < 0 and is_refined:
                for k in range(self.active_count):
                    if self.active[k] < m:
                        index = self.active[k]
                        problem.multipliers[index] = self.sides[index] * self.duals[k]
                return isfinite(dot(problem.step, problem.step, n))
            if turn == 0:
                memcpy(self.basis, factor, n * n * sizeof(double))
            if index < 0:
                self.refine()
            elif not self.enter(index, side):
                return False
            is_refined = index < 0
        return False

    cdef double excess(self, Py_ssize_t index, int side) noexcept nogil:
        """How far the step is beyond one limit of a constraint or a variable."""
        cdef const Subproblem* p = &self.problem
        cdef Py_ssize_t j = index - p.constraints
        if j >= 0:
            return p.step[j] - p.most[j] if side > 0 else p.least[j] - p.step[j]
        cdef double value = dot(p.jacobian + index * p.variables, p.step, p.variables)
        return value - p.upper[index] if side > 0 else p.lower[index] - value

    cdef Py_ssize_t most_violated(self, int* side) noexcept nogil:
        """By distance. -1 if none is."""
        cdef const Subproblem* p = &self.problem
        cdef Py_ssize_t n = p.variables, m = p.constraints, chosen = -1, k
        cdef double worst = ROUNDING * sqrt(dot(p.step, p.step, n)), value, above, below
        for k in range(m + n):
            if self.sides[k]:
                continue
            if k < m:
                value = dot(p.jacobian + k * n, p.step, n)
                above = (value - p.upper[k]) / self.norms[k]
                below = (p.lower[k] - value) / self.norms[k]
            else:
                above, below = p.step[k - m] - p.most[k - m], p.least[k - m] - p.step[k - m]
            if above > worst:
                worst, chosen, side[0] = above, k, 1
            if below > worst:
                worst, chosen, side[0] = below, k, -1
        return chosen

    cdef bint enter(self, Py_ssize_t index, int side) noexcept nogil:
        """Step until the constraint is met, dropping those whose multipliers reach 0."""
        cdef const Subproblem* p = &self.problem
        cdef Py_ssize_t n = p.variables, m = p.constraints, q, k, leaving
        cdef double dual = 0.0, free, partial, full, length, excess
        while True:
            q, excess = self.active_count, self.excess(index, side)
            for k in range(n):
                if index < m:
                    self.normal[k] = -side * dot(self.basis + k * n, p.jacobian + index * n, n)
                else:
                    self.normal[k] = -side * self.basis[k * n + index - m]
            memcpy(self.dual_step, self.normal, q * sizeof(double))
            partial, leaving = INFINITY, -1
            for k in range(q - 1, -1, -1):
                self.dual_step[k] /= self.triangle[k * n + k]
                add_multiple(self.dual_step, -self.dual_step[k], self.triangle + k * n, k)
                if self.dual_step[k] > 0 and self.duals[k] / self.dual_step[k] < partial:
                    partial, leaving = self.duals[k] / self.dual_step[k], k

            free, full = dot(self.normal + q, self.normal + q, n - q), INFINITY
            if free > DEPENDENT * dot(self.normal, self.normal, q):
                full = max(excess, 0.0) / free
            elif dual == 0 and excess <= NEGLIGIBLE * (self.norms[index] if index < m else 1e-3):
                self.sides[index] = IGNORED
                return True
            length = full if full <= partial else partial
            if not length < INFINITY:
                return False
            for k in range(q):
                self.duals[k] = max(self.duals[k] - length * self.dual_step[k], 0.0)
            dual += length
            if full < INFINITY:
                combine_rows(p.step, self.normal + q, self.basis + q * n, n - q, n, 1.0, length)
            if full <= partial:
                self.add(index, side, dual)
                return True
            self.drop(leaving)

    cdef void add(self, Py_ssize_t index, int side, double dual) noexcept nogil:
        """Rotate the basis until `normal` can be the next column of R."""
        cdef Py_ssize_t n = self.problem.variables, q = self.active_count, k
        cdef double* d = self.normal
        cdef double length
        for k in range(n - 1, q, -1):
            length = sqrt(d[k - 1] * d[k - 1] + d[k] * d[k])
            if d[k] != 0 and length > 0:
                kernels.rotate(
                    self.basis + (k - 1) * n, self.basis + k * n, n,
                    d[k - 1] / length, d[k] / length,
                )
                d[k - 1] = length
        memcpy(self.triangle + q * n, d, (q + 1) * sizeof(double))
        self.active[q], self.duals[q], self.sides[index] = index, dual, side
        self.active_count += 1

    cdef void drop(self, Py_ssize_t place) noexcept nogil:
        """Take a column out of R, and rotate it back into a triangle."""
        cdef Py_ssize_t n = self.problem.variables, q = self.active_count - 1, k, later
        cdef double* r
        cdef double length, c, s
        self.sides[self.active[place]], self.active_count = 0, q
        for k in range(place, q):
            self.active[k], self.duals[k] = self.active[k + 1], self.duals[k + 1]
            memmove(self.triangle + k * n, self.triangle + (k + 1) * n, (k + 2) * sizeof(double))
        for k in range(place, q):
            r = self.triangle + k * n + k
            length = sqrt(r[0] * r[0] + r[1] * r[1])
            c, s = r[0] / length, r[1] / length
            kernels.rotate(self.basis + k * n, self.basis + (k + 1) * n, n, c, s)
            for later in range(k, q):
                r = self.triangle + later * n + k
                r[0], r[1] = c * r[0] + s * r[1], c * r[1] - s * r[0]

    cdef void refine(self) noexcept nogil:
        """Meet the active constraints again, which the way from a distant start has blurred."""
        cdef Py_ssize_t n = self.problem.variables, q = self.active_count, k
        cdef double* w = self.dual_step
        for k in range(q):
            w[k] = self.excess(self.active[k], self.sides[self.active[k]])
            w[k] = (w[k] - dot(self.triangle + k * n, w, k)) / self.triangle[k * n + k]
        combine_rows(self.problem.step, w, self.basis, q, n, 1.0, 1.0)


def solve(factor, gradient, jacobian, lower, upper, least, most):
    """The step and the multipliers for contiguous arrays, or None in a conflict: for tests."""
    step, multipliers = np.empty(len(gradient)), np.empty(len(lower))
    cdef QuadraticProgram program = QuadraticProgram(Ledger("a QP"), len(gradient), len(lower))
    cdef Subproblem problem = Subproblem(
        len(gradient), len(lower), data(gradient), data(jacobian), data(lower), data(upper),
        data(least), data(most), data(step), data(multipliers),
    )
    return (step, multipliers) if program.solve(&problem, data(factor)) else None
