# The vector maths on arrays.

from cmeta_ext.kernels.table cimport COS, COS_TURNS, EXP, LOG, SIN, SIN_TURNS, Elementary
from cmeta_ext.simd.maths cimport exp, log, power
from cmeta_ext.simd.trig cimport cos, cos_turns, sin, sin_turns
from cmeta_ext.simd.vector cimport LANES, load_part, store_part, vec


cdef inline void elementary(
    Elementary function, const double* x, const double* y, double* out, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t i = 0, width
    cdef vec v
    while i < count:
        width = min(count - i, <Py_ssize_t>LANES)
        v = load_part(x + i, width)
        if function == SIN:
            v = sin(v)
        elif function == COS:
            v = cos(v)
        elif function == SIN_TURNS:
            v = sin_turns(v)
        elif function == COS_TURNS:
            v = cos_turns(v)
        elif function == EXP:
            v = exp(v)
        elif function == LOG:
            v = log(v)
        else:
            v = power(v, load_part(y + i, width))
        store_part(out + i, v, width)
        i += LANES
