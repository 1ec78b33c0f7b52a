from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.methods.solvers.cmaes cimport Cmaes
from cmeta_ext.methods.solvers.surrogate cimport Surrogate


cdef class LqCmaes(Cmaes):
    cdef Surrogate surrogate  # None if there are too many variables for one
    cdef Py_ssize_t most_modelled  # samples in a generation; a larger one is plain CMA-ES
    cdef public bint uses_model  # in the present run
    cdef public Py_ssize_t evaluated, due  # samples of this generation, so far and after this batch
    cdef double* samples
    cdef int64_t* queue  # those that are evaluated, and then the others
    cdef Cost* predictions

    cdef int reserve_model(self) except -1
    cdef void sample(self) noexcept nogil
    cdef void inject(self, const double* point) noexcept nogil
    cdef void rank_by_model(self, int64_t* samples, Py_ssize_t count) noexcept nogil
