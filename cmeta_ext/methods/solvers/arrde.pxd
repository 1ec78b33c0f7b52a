from libc.math cimport log10, pow
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.methods.solvers.jso cimport Jso

cdef enum Phase:
    FIRST_RUN, SAMPLING, RESTART, REFINEMENT


cdef class Arrde(Jso):
    cdef public int phase, restarts
    cdef public int64_t recorded, spared  # both stores are rings
    cdef public bint is_last
    cdef Py_ssize_t first_record, first_spare, store_size
    cdef double* learned  # the memories as the first run or the latest refinement left them
    cdef Cost* best_recorded
    cdef int64_t* picks
    cdef int64_t* pick_scratch

    cdef Py_ssize_t scheduled_size(self) noexcept nogil
    cdef bint has_converged(self, double share) noexcept nogil
    cdef void spare(self, const double* point, Cost cost) noexcept nogil
    cdef void change_phase(self, bint turns_last) noexcept nogil
    cdef void gather_for_refinement(self) noexcept nogil
    cdef void copy_row(self, Py_ssize_t target, Py_ssize_t source) noexcept nogil


cdef inline Py_ssize_t first_size_for(Py_ssize_t dim, double evals) noexcept nogil:
    cdef double per_variable = 2.0 + 5.756 * pow(max(log10(evals / dim) - 2.0, 0.0), 1.609)
    return max(<Py_ssize_t>min(per_variable * dim, 3000.0), 2 * dim)
