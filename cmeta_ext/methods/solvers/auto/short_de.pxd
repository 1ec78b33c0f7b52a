from cmeta_ext.methods.solvers.lshade cimport Lshade


cdef class ShortDeRuns(Lshade):
    cdef public bint is_sampling, is_final, has_converged
    cdef public Py_ssize_t stale_generations, finished
    cdef double* winners  # a ring of earlier sprints' best points

    cdef void begin(self, bint is_final) noexcept nogil
