"""The row of outputs behind each cost of a batch, for the methods that ask for it."""

cimport cython
from libc.math cimport NAN

from cmeta_ext.engine.state cimport Ledger

import numpy as np


@cython.final
cdef class Outputs(Stateful):
    """A table with a row for each point, and a `Kind` for each column.

    Nobody knows how many values a Python function returns until it has been called. So the
    table grows during the first batch, whose longest row fixes the width. A later row of
    another length is all NaN.
    """

    remembers = ("width", "is_settled", "is_wanted")

    def __init__(self, Ledger ledger, Py_ssize_t capacity):
        super().__init__(ledger)
        self.capacity, self.is_wanted = capacity, True
        self.lengths = self.indices("lengths", capacity)

    cdef int widen(self, Py_ssize_t stride) except -1:
        old = dict(self.saved_arrays)
        self.table = self.doubles("table", self.capacity, stride)
        self.best = self.doubles("best", stride)
        self.kinds = self.indices("kinds", stride)
        if self.stride:
            written = np.flatnonzero(old["lengths"])
            self.saved_arrays["table"][written, :self.stride] = old["table"][written]
            self.saved_arrays["kinds"][:self.stride] = old["kinds"]
        self.stride = stride
        return 0

    cdef int double_stride(self) except -1 with gil:
        return self.widen(max(2 * self.stride, 8))

    cdef void open(self, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t row
        self.first = first
        for row in range(first, min(first + count, self.capacity)):
            self.lengths[row] = 0

    cdef int append(self, Py_ssize_t i, double value, Kind kind) except -1 nogil:
        cdef Py_ssize_t row = self.first + i, column
        if row >= self.capacity:
            return 0
        column = self.lengths[row]
        self.lengths[row] += 1
        if not self.is_settled and column == self.width:
            if column == self.stride:
                self.double_stride()
            self.kinds[column] = kind
            self.width += 1
        if column < self.width:
            self.table[row * self.stride + column] = value
        return 0

    cdef void close(self, Py_ssize_t count, Py_ssize_t best_row) noexcept nogil:
        cdef Py_ssize_t recorded = min(count, self.capacity) * self.is_wanted, row, k
        for row in range(recorded):
            if self.lengths[row] != self.width:
                for k in range(self.width):
                    self.table[row * self.stride + k] = NAN
        for k in range(self.width if best_row >= 0 else 0):
            self.best[k] = self.row(best_row)[k] if best_row < recorded else NAN

    def rows(self, Py_ssize_t count):
        """A copy of the first rows."""
        if not self.width:
            return np.empty((count, 0))
        return self.saved_arrays["table"][:count, :self.width].copy()

    def best_row(self):
        return self.saved_arrays["best"][:self.width].copy() if self.width else np.empty(0)

    def recorded(self):
        """All rows, their lengths and the columns' kinds, as a worker sends them."""
        kinds = self.saved_arrays["kinds"][:self.width].copy() if self.width else []
        return self.rows(self.capacity), self.saved_arrays["lengths"].copy(), kinds

    def take(self, Py_ssize_t first, table, lengths, kinds):
        """Write what `recorded` gave to the rows from `first` on."""
        cdef Py_ssize_t count = min(len(table), self.capacity - first), known = self.width
        if count <= 0:
            return
        longest = lengths[:count].max()
        if not self.is_settled and longest > known:
            if longest > self.stride:
                self.widen(longest)
            self.saved_arrays["kinds"][known:longest] = kinds[known:longest]
            self.width = longest
        self.saved_arrays["lengths"][first:first + count] = lengths[:count]
        if columns := min(self.width, longest):
            self.saved_arrays["table"][first:first + count, :columns] = table[:count, :columns]

    def restore(self, state):
        if "table" in state and state["table"].shape[1] > self.stride:
            self.widen(state["table"].shape[1])
        Stateful.restore(self, state)
        if self.width > self.stride:
            raise ValueError("the saved outputs are wider than their table")
