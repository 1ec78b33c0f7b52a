"""The stage of `auto` for a run that has seen nothing but NaN and infinity."""

from libc.math cimport pow

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform


cdef class ScaleSampling(Method):
    """Draws from the whole box, and from ever smaller copies of it about a few landmarks.

    Objectives overflow, or are undefined, where their variables are large or extreme. So the
    landmarks are the point nearest to zero, the centre and the two ends of the diagonal.
    """

    def __init__(self, search, size):
        super().__init__(search)
        self.reserve(size, size)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t i, j, kind
        cdef double low, high, share, landmark
        cdef double* x
        kernels.scatter(self.box, self.random, batch, self.size)
        for i in range(self.size):
            x, kind = batch + i * self.dim, index_below(self.random, 8)
            share = pow(1e-12, uniform(self.random) ** 2)
            for j in range(self.dim if kind < 5 else 0):
                low, high = self.box.lower[j], self.box.upper[j]
                if kind < 2:
                    landmark = min(max(0.0, low), high)
                else:
                    landmark = low if kind == 2 else high if kind == 3 else 0.5 * low + 0.5 * high
                x[j] = (1.0 - share) * landmark + share * x[j]
        return self.size

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(count):
            self.place(i, batch + i * self.dim, costs[i])
        return True
