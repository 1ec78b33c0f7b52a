"""Variables that take only multiples of a step."""

from libc.math cimport rint

from cmeta_ext.kernels.buffers cimport data

import numpy as np

cdef double ROUNDING = 4e-16  # 0.3 counts as a multiple of 0.1


cdef class Grid(Stateful):
    """Methods search a continuous box, and the objective sees their points rounded.

    That box reaches half a step beyond the outer values, so all are equally likely.
    """

    def __init__(self, ledger, bounds, steps):
        super().__init__(ledger)
        columns = steps.nonzero()[0]
        self.dim, self.count = len(bounds), len(columns)
        self.steps = self.constants(steps)
        self.search_bounds = np.array(bounds, dtype=np.float64, order="C")
        if not self.count:
            return
        self.columns = self.indices(None, self.count)
        for k, column in enumerate(columns):
            self.columns[k] = column

        step, (low, high) = steps[columns], bounds[columns].T
        with np.errstate(all="ignore"):
            first = np.ceil(low / step - np.minimum(ROUNDING * abs(low / step), 1e-3))
            last = np.floor(high / step + np.minimum(ROUNDING * abs(high / step), 1e-3))
            lowest, highest = np.clip(first * step, low, high), np.clip(last * step, low, high)
            margin = np.where(first < last, step / 2, 0.0)
            reach = np.column_stack([lowest - margin, highest + margin])
        for k in np.flatnonzero(~(np.isfinite(first) & np.isfinite(last) & (first <= last))):
            wanted = "whole number" if step[k] == 1 else f"multiple of the step {step[k]}"
            raise ValueError(
                f"variable {columns[k]} has no {wanted} within its bounds ({low[k]}, {high[k]})"
            )
        self.lowest, self.highest = self.constants(lowest), self.constants(highest)
        self.search_bounds[columns] = np.nan_to_num(reach)

    def snapped(self, points):
        copy = np.array(points, dtype=float, order="C").reshape(-1, self.dim)
        self.snap(data(copy), len(copy))
        return copy

    cdef void snap(self, double* points, Py_ssize_t rows) noexcept nogil:
        cdef Py_ssize_t i, k
        cdef double* x
        cdef double step
        for i in range(rows):
            for k in range(self.count):
                x, step = points + i * self.dim + self.columns[k], self.steps[self.columns[k]]
                # Adding zero turns -0.0 into 0.0.
                x[0] = min(max(rint(x[0] / step) * step, self.lowest[k]), self.highest[k]) + 0.0
