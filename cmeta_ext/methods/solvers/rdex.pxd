from libc.stdint cimport int64_t

from cmeta_ext.methods.solvers.lsrtde cimport Lsrtde


cdef class Rdex(Lsrtde):
    cdef double noise_rate
    cdef double* noise_scales
    cdef double* remembered_fs
    cdef double* trial_fs
    cdef int64_t* trial_is_ordered
    cdef public double ordered_share, ordered_gain, plain_gain, weighted_fs, weighted_f_squares
