"""C functions as objectives."""

from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetName, PyCapsule_GetPointer
from libc.string cimport memcpy

from cmeta_ext.engine.objective cimport Objective
from cmeta_ext.engine.outputs cimport Outputs
from cmeta_ext.engine.violation cimport Violation
from cmeta_ext.kernels.buffers cimport data

import numpy as np

SIGNATURES = ("double (int, double *)", "double (int, double *, void *)")

ctypedef double (*Plain)(int, double*) noexcept nogil
ctypedef double (*WithData)(int, double*, void*) noexcept nogil


cdef class LowLevelObjective(Objective):
    """A ``scipy.LowLevelCallable``. It gets a copy of each point, which it may overwrite."""

    cdef object owner, copy_array
    cdef void* function
    cdef void* user_data
    cdef bint takes_data
    cdef double* copy

    def __init__(self, fun, Py_ssize_t dim):
        capsule = tuple.__getitem__(fun, 0)
        signature = fun.signature.replace("const ", "")
        if signature not in SIGNATURES:
            raise ValueError(
                f"fun has the signature {fun.signature!r}; it must be "
                f"{SIGNATURES[0]!r} or {SIGNATURES[1]!r}"
            )
        self.owner = fun
        self.function = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.user_data = PyCapsule_GetContext(capsule)
        self.takes_data = signature == SIGNATURES[1]
        self.copy_array = np.empty(dim)
        self.copy = data(self.copy_array)
        self.dim, self.is_native = dim, True
        self.rows_per_call = self.rows_per_look = 1  # a call may take any time

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values, Violation* violations,
        Outputs outputs,
    ) except -1 nogil:
        memcpy(self.copy, points, self.dim * sizeof(double))
        if self.takes_data:
            values[0] = (<WithData>self.function)(self.dim, self.copy, self.user_data)
        else:
            values[0] = (<Plain>self.function)(self.dim, self.copy)
        return 0
