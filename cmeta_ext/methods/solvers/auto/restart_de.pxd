from cmeta_ext.methods.solvers.arrde cimport Arrde


cdef class RestartDeRun(Arrde):
    cdef public bint is_sampling
    cdef public double first_progress, last_progress, own_progress

    cdef void begin(self, Py_ssize_t size, double evals, double last_progress) noexcept nogil
