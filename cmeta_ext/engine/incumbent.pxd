from libc.stdint cimport int64_t

from cmeta_ext.engine.violation cimport Violation
from cmeta_ext.engine.cost cimport Cost, make_cost
from cmeta_ext.engine.curve cimport Curve
from cmeta_ext.engine.state cimport Stateful


cdef class Incumbent(Stateful):
    cdef Py_ssize_t dim
    cdef double sign
    cdef double* x
    cdef readonly Curve curve
    cdef public double value, violation, largest_violation

    # Keeps the best of a batch, if it is better. `evals` were spent before the batch.
    cdef void consider(
        self, const double* points, const double* values, const Violation* violations,
        Py_ssize_t count, int64_t evals,
    ) noexcept nogil

    cdef inline Cost cost(self) noexcept nogil:
        return make_cost(self.violation, self.sign * self.value, 0.0)
