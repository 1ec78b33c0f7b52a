from libc.stdint cimport int64_t

from cmeta_ext.engine.violation cimport Violation
from cmeta_ext.engine.state cimport Stateful


cdef class Relaxation(Stateful):
    cdef bint is_on
    cdef double final_tolerance
    cdef public double first_tolerance, tolerance
    cdef public Py_ssize_t watched, within
    cdef Py_ssize_t array_count
    cdef int64_t* addresses  # of every cost array of the run
    cdef int64_t* lengths

    cdef void begin(self, const Violation* violations, Py_ssize_t count) noexcept nogil
    cdef void tighten(
        self, const Violation* violations, Py_ssize_t count, double progress
    ) noexcept nogil
