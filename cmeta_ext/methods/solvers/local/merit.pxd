cimport cython

from cmeta_ext.engine.search cimport Search
from cmeta_ext.engine.state cimport Stateful


@cython.final
cdef class Merit(Stateful):
    # Each function takes the objective's value followed by the constraints'.
    cdef Py_ssize_t count  # of constraints
    cdef double* lowest  # the limits of each
    cdef double* highest
    cdef double* margins  # how far inside them to aim
    cdef double* weights
    cdef double* multipliers
    cdef double* lower  # the limits of the subproblem
    cdef double* upper
    cdef double* kept  # room for the multipliers, while a correction is solved

    cdef void reset(self) noexcept nogil
    cdef void set_margins(self, const double* jacobian, Py_ssize_t n, double blur) noexcept nogil
    # The change of each constraint that removes `share` of its violation, and causes none.
    cdef void set_limits(self, const double* values, double share) noexcept nogil
    cdef void update_weights(self) noexcept nogil
    cdef double penalty(self, const double* values) noexcept nogil
    cdef bint is_feasible(self, const double* values) noexcept nogil
