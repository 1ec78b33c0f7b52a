from libc.stdint cimport int64_t

from cmeta_ext.methods.comparators.personal_best cimport PersonalBest


cdef class BoundChecked(PersonalBest):
    cdef double* aims
    cdef int64_t* is_inside

    cdef void mark_those_inside(self) noexcept nogil

    cdef inline double* aim(self, Py_ssize_t i) noexcept nogil:
        return self.aims + i * self.dim
