"""jSO: L-SHADE with a weighted mutation and a schedule for its settings.

Brest, Maučec and Bošković, Single Objective Real-Parameter Optimization: Algorithm jSO, 2017.
"""

from libc.math cimport log, lround, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.kernels.random cimport index_below
from cmeta_ext.methods.solvers.lshade cimport TERMINAL, Controls, Lshade


cdef class Jso(Lshade):
    title = "jSO: L-SHADE with a weighted mutation and a schedule for its settings"
    reference = (
        "Brest, Maučec and Bošković, Single Objective Real-Parameter Optimization: Algorithm jSO, "
        "2017"
    )
    options = Lshade.options | {
        "elite": Lshade.options["elite"].defaulting_to(0.25),
        "archive": Lshade.options["archive"].defaulting_to(1.0),
    }

    cdef Py_ssize_t default_size(self, int64_t max_evals) noexcept:
        return max(lround(25.0 * sqrt(self.dim) * log(self.dim)), 10)

    cdef void reset_memory(self) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.memory_size):
            self.remembered_fs[k], self.remembered_rates[k] = 0.3, 0.8

    cdef Py_ssize_t elite_count(self) noexcept nogil:
        return max(2, lround(self.elite_share * (1.0 - 0.5 * self.progress()) * self.size))

    cdef Controls draw_controls(self) noexcept nogil:
        cdef Py_ssize_t k = index_below(self.random, self.memory_size)
        cdef double progress = self.progress()
        cdef Controls c
        if k == self.memory_size - 1:  # the last pair is fixed
            c = self.draw_around(0.9, 0.9, 0.1)
        else:
            c = self.draw_around(self.remembered_fs[k], self.remembered_rates[k], 0.1)
        self.restrain(&c, progress)
        c.pull = c.f * (0.7 if progress < 0.2 else 0.8 if progress < 0.4 else 1.2)
        return c

    cdef void restrain(self, Controls* c, double progress) noexcept nogil:
        """Early trials cross much and step little."""
        if progress < 0.5:
            c.rate = max(c.rate, 0.7 if progress < 0.25 else 0.6)
        if progress < 0.6:
            c.pull = c.f = min(c.f, 0.7)

    cdef void remember(self, double f, double rate) noexcept nogil:
        cdef Py_ssize_t k = self.next_memory
        if rate != TERMINAL:
            rate = 0.5 * (rate + max(self.remembered_rates[k], 0.0))
        Lshade.remember(self, 0.5 * (f + self.remembered_fs[k]), rate)
