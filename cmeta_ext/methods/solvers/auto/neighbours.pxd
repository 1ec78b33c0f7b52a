from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method


cdef class NeighbourSearch(Method):
    cdef Py_ssize_t move_count  # move 2k lowers discrete variable k, and move 2k + 1 raises it
    cdef public int64_t failures, pair_failures, stale_evals
    cdef public int64_t changed  # variables, by all moves taken and kicks so far
    cdef public bint is_kicked, is_over
    cdef double* current
    cdef double* home  # the best local optimum, from which kicks start
    cdef Cost* levels  # the costs of those two
    cdef double* changes  # of the cost, when each move was last tried
    cdef double* tried_at  # the count of `changed` then
    cdef double* strides  # of each move, in steps
    cdef int64_t* is_tried  # each move, from the current point
    cdef int64_t* made  # the two moves of each point in the batch; the second may be the first

    cdef void begin(self) noexcept nogil
    cdef bint apply(self, Py_ssize_t move, double stride, double* point) noexcept nogil
    cdef bint propose_single(self, double* point, int64_t* made) noexcept nogil
    cdef bint propose_pair(self, double* point, int64_t* made) noexcept nogil
    cdef void kick(self, double* point) noexcept nogil
    cdef void move_to(self, const double* point, Cost cost) noexcept nogil
