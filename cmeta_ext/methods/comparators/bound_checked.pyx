"""The frame of the swarms that evaluate only the moves which stay in the box."""

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below


cdef class BoundChecked(PersonalBest):
    """All members aim at once, and only the aims that lie in the box are evaluated."""

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.aims = self.doubles("aims", self.size, self.dim)
        self.is_inside = self.indices("is_inside", self.size)

    cdef void mark_those_inside(self) noexcept nogil:
        cdef Py_ssize_t i, count = 0
        for i in range(self.size):
            self.is_inside[i] = kernels.contains(self.box, self.aim(i))
            count += self.is_inside[i]
        if count == 0:  # a generation must evaluate a point
            i = index_below(self.random, self.size)
            kernels.clip(self.box, self.aim(i), 1)
            self.is_inside[i] = True

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return self.is_inside[i]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.copy(y, self.aim(i))
