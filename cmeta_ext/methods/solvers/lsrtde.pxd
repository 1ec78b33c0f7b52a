from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method

cdef enum:
    FINAL_SIZE = 4
    MEMORY = 5


cdef struct Recipe:
    # The mutant is x + f (p - x) + f (a - b). The points are rows of `positions`.
    int64_t x, p, a, b
    double f, rate


cdef class Lsrtde(Method):
    cdef public Py_ssize_t first_size
    cdef int64_t* top  # best first, then this generation's successes
    cdef int64_t* newest
    cdef int64_t* ranked_slots  # of `newest`, as they stood when the generation began
    cdef int64_t* free_rows
    cdef double* remembered_rates
    cdef Cost* parent_costs  # for each trial of the batch
    cdef double* crossed_shares
    cdef public Py_ssize_t trials, successes, next_slot, next_memory
    cdef public double success_rate, weighted_shares, weighted_squares
    cdef Py_ssize_t elite
    cdef double mean_f
    cdef Cost* slot_costs
    cdef int64_t* scratch
    cdef int64_t* in_use

    cdef void choose(self, Recipe* recipe, Py_ssize_t trial) noexcept nogil
    cdef void finish_trial(self, double* point, const double* parent) noexcept nogil
    cdef void credit(self, Py_ssize_t trial, double gain) noexcept nogil
    cdef void adapt(self) noexcept nogil
    cdef void rank_newest(self) noexcept nogil
    cdef void shrink(self) noexcept nogil
    cdef void find_free_rows(self) noexcept nogil
