from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost


cdef class Ledger:
    cdef object what, size
    cdef list cost_arrays

    cdef int add(self, object size) except -1


cdef class Stateful:
    cdef dict saved_arrays
    cdef list blocks
    cdef dict parts  # other Stateful objects, which are saved with this one
    cdef Ledger ledger

    # Each returns zeroed memory that lives as long as the object. Arrays with a
    # name are saved; None asks for scratch space.
    cdef void* allocate(self, str name, object rows, object columns, int dtype) except NULL
    cdef double* doubles(self, str name, object rows, object columns=*) except NULL
    cdef int64_t* indices(self, str name, object count) except NULL
    cdef Cost* cost_array(self, str name, object count) except NULL
    # A copy of an array that never changes, and so is not saved.
    cdef const double* constants(self, object values) except NULL

    # For `is_valid_state`: whether a named array, or its first `count` entries, are in [0, limit).
    cdef bint all_below(self, str name, object limit, object count=*) except -1
