cimport cython


@cython.final
cdef class Block:
    cdef void* start
    cdef object pages  # the mapping that holds a large block

    @staticmethod
    cdef Block zeroed(Py_ssize_t size)
    # An array over the block, which keeps it alive. With `columns` None it is a vector.
    cdef as_array(self, object rows, object columns, int dtype)
