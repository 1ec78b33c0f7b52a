cimport cython
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.state cimport Stateful
from cmeta_ext.methods.solvers.gaussian cimport Gaussian

cdef enum:
    MOST_TERMS = 256  # of a model. A fit then takes about a millisecond.

cdef enum Shape:
    NO_MODEL, LINEAR, DIAGONAL, FULL


@cython.final
cdef class Surrogate(Stateful):
    cdef Py_ssize_t dim, capacity
    cdef int richest
    cdef public int64_t added
    cdef public int shape
    cdef double* points  # a ring of the newest
    cdef Cost* costs

    # The model's coordinates are those in which the samples are standard normal.
    cdef double* centre
    cdef double* deviations
    cdef double* factor
    cdef double* coefficients

    cdef double* values
    cdef double* features
    cdef double* targets
    cdef double* scratch
    cdef double* z
    cdef int64_t* order

    cdef void clear(self) noexcept nogil
    cdef void add(self, const double* point, Cost cost) noexcept nogil
    cdef void fit(self, Gaussian gaussian) noexcept nogil
    # In arbitrary units, which keep the order.
    cdef double predict(self, const double* point) noexcept nogil
    # Kendall's tau between the model and the costs of the newest points.
    cdef double agreement(self, Py_ssize_t count) noexcept nogil
    # False if the model has no stationary point.
    cdef bint optimum(self, double* out) noexcept nogil

    cdef Py_ssize_t terms(self, int shape) noexcept nogil
    cdef void expand(self, const double* point, double* features) noexcept nogil
