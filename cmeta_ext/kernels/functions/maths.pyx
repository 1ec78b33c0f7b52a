"""The vector maths on arrays, for tests and benchmarks."""

cimport numpy as cnp

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.table cimport COS, COS_TURNS, EXP, LOG, POWER, SIN, SIN_TURNS

import numpy as np

cnp.import_array()

FUNCTIONS = {
    "sin": SIN, "cos": COS, "sin_turns": SIN_TURNS, "cos_turns": COS_TURNS,
    "exp": EXP, "log": LOG, "power": POWER,
}


def multiply_adds(Py_ssize_t rounds):
    """Keeps the multipliers as busy as they can be, and returns how many operations they did."""
    cdef double sink = 1.0
    return kernels.multiply_adds(rounds, &sink)


def apply(str name, x, y=None):
    """A function of FUNCTIONS at each x. Only "power" reads y, which has the shape of x."""
    x = np.ascontiguousarray(x, dtype=np.float64)
    y = x if y is None else np.ascontiguousarray(np.broadcast_to(y, x.shape), dtype=np.float64)
    out = np.empty_like(x)
    kernels.elementary(
        FUNCTIONS[name], <double*>cnp.PyArray_DATA(x), <double*>cnp.PyArray_DATA(y),
        <double*>cnp.PyArray_DATA(out), out.size,
    )
    return out
