"""Lets Python code stand where a compiled method does."""

cimport numpy as cnp
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, finite_values, regrade
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.buffers cimport data

import numpy as np

cnp.import_array()


cdef class Scripted(Method):
    """Calls a subclass's `on_start()`, `on_propose()` and `on_absorb(count)`.

    They exchange points and costs through `arrays`. An exception waits for the run to raise it.
    """

    cdef double* points
    cdef Cost* point_costs
    cdef readonly dict arrays

    def __init__(self, search, size, largest_batch, bint needs_outputs):
        super().__init__(search)
        self.reserve(size, largest_batch)
        self.output_rows = max(size, largest_batch) if needs_outputs else 0
        self.points = self.doubles("points", largest_batch, self.dim)
        self.point_costs = <Cost*>self.doubles("point_costs", largest_batch, 3)
        self.arrays = self.saved_arrays | self.search.saved_arrays
        for name in ("points", "point_costs"):  # each batch overwrites them
            del self.saved_arrays[name]

    cdef Py_ssize_t call(self, str hook, tuple arguments) noexcept:
        try:
            return getattr(self, hook)(*arguments) or 0
        except BaseException as error:
            self.failure, self.has_failed = error, True
            return 0

    cdef void start(self) noexcept nogil:
        with gil:
            self.call("on_start", ())

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t count
        with gil:
            count = self.call("on_propose", ())
        memcpy(batch, self.points, count * self.dim * sizeof(double))
        return count

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        memcpy(self.points, batch, count * self.dim * sizeof(double))
        memcpy(self.point_costs, costs, count * sizeof(Cost))
        with gil:
            return self.call("on_absorb", (count,))


def finite_values_of(table):
    """`finite_values` for a C-contiguous array with a cost in each row."""
    values = np.empty(len(table))
    finite_values(<Cost*>data(table), len(table), data(values))
    return values


def regrade_all(table, double tolerance):
    """`regrade` for each row of such an array."""
    cdef Cost* costs = <Cost*>data(table)
    cdef Py_ssize_t i
    for i in range(len(table)):
        regrade(costs + i, tolerance)
