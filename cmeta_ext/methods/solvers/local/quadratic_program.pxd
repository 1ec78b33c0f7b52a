cimport cython
from libc.stdint cimport int64_t

from cmeta_ext.engine.state cimport Stateful


cdef struct Subproblem:
    # Minimise gradient'd + d'Bd / 2, with lower <= jacobian d <= upper and least <= d <= most.
    Py_ssize_t variables, constraints
    const double* gradient
    const double* jacobian  # a row for each constraint
    const double* lower
    const double* upper
    const double* least
    const double* most
    double* step  # receives d
    double* multipliers  # receives one for each constraint: positive at its upper limit


@cython.final
cdef class QuadraticProgram(Stateful):
    cdef Subproblem problem
    cdef Py_ssize_t active_count
    cdef double* basis  # J'. Its first rows span the active normals, and the rest are conjugate.
    cdef double* triangle  # R, by columns
    cdef double* normal  # J' n, for the constraint that enters
    cdef double* dual_step
    cdef double* duals
    cdef double* norms
    cdef int64_t* active  # the constraints come first in this numbering, and then the bounds
    cdef int64_t* sides  # of each: 1 or -1 if active at its upper or lower limit, else 0

    # `factor` is a square Z with Z'Z = B^-1. False if the constraints conflict.
    cdef bint solve(self, const Subproblem* problem, const double* factor) noexcept nogil

    cdef double excess(self, Py_ssize_t index, int side) noexcept nogil
    cdef Py_ssize_t most_violated(self, int* side) noexcept nogil
    cdef bint enter(self, Py_ssize_t index, int side) noexcept nogil
    cdef void add(self, Py_ssize_t index, int side, double dual) noexcept nogil
    cdef void drop(self, Py_ssize_t place) noexcept nogil
    cdef void refine(self) noexcept nogil
