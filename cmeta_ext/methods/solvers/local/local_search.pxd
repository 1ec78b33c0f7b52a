from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method
from cmeta_ext.methods.solvers.local.bfgs cimport Hessian
from cmeta_ext.methods.solvers.local.differences cimport Differences
from cmeta_ext.methods.solvers.local.merit cimport Merit

cdef enum Phase:
    OVER, START, GRADIENT, TRIAL


cdef class LocalSearch(Method):
    cdef Differences differences
    cdef Hessian hessian
    cdef Merit merit
    cdef Py_ssize_t height  # of a list of values: the objective's, and then each constraint's

    # The caller sets these, and then the phase to START or calls `start_at`.
    cdef double* scales  # the size of each variable's first steps
    cdef public bint moves_discrete
    cdef public double first_step  # in scales
    cdef public double rival  # a value that the run must be able to beat, or infinity

    cdef public int phase
    cdef public int64_t iterations, resets, slow_iterations, samples, corrections
    cdef public bint has_value, is_fresh, has_step, is_last_trial, has_converged
    cdef public bint is_rough  # whether this run's finest differences were flat or misleading
    cdef public bint has_gaps  # whether the objective has had no value at an infeasible point
    cdef public double slope, length, reach, travel, lowest, last_gain

    cdef double* x
    cdef double* trial
    cdef double* best_trial
    # For the variables that move, in scales.
    cdef double* direction
    cdef double* step
    cdef double* old_gradient  # of the Lagrangian
    cdef double* lengths
    cdef double* merits
    cdef double* least
    cdef double* most
    cdef double* spare

    cdef double* seen  # the values at x as the objective saw it, rounded
    cdef double* best_seen
    cdef double* values  # and as they would be at x itself
    cdef double* trial_values

    cdef void start_at(self, const double* point, Cost cost, Py_ssize_t row) noexcept nogil

    cdef void read(self, Cost cost, Py_ssize_t row, double* out) noexcept nogil
    cdef void interpolate(self, const double* point, double* values) noexcept nogil
    cdef void start_afresh(self) noexcept nogil
    cdef void learn(self) noexcept nogil
    cdef void lagrangian_gradient(self, double* out) noexcept nogil
    cdef bint solve(self, const double* values, double* step, double share) noexcept nogil
    cdef double straight_share(self, double* step) noexcept nogil
    cdef void choose_direction(self) noexcept nogil
    cdef bint heads_for_rival(self) noexcept nogil
    cdef void aim(self, const double* step, double length) noexcept nogil
    cdef void judge(self, const double* point, Cost cost) noexcept nogil
    cdef bint correct(self, const double* point) noexcept nogil
    cdef void accept(self) noexcept nogil
    cdef const double* probe_sizes(self) noexcept nogil
    cdef void stall(self, bint has_converged) noexcept nogil
