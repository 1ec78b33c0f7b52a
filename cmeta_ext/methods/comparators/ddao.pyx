"""Dynamic differential annealed optimisation.

Ghafil and Jármai, Dynamic Differential Annealed Optimization: New Metaheuristic Optimization
Algorithm for Engineering Applications, 2020.
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better, index_of_best, no_worse
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.methods.comparators.annealing cimport cooled, tolerates

from cmeta_ext.methods.comparators.shared_options import COOLING, TEMPERATURE
from cmeta_ext.options import whole

cdef Py_ssize_t SAMPLES_AT_ONCE = 128


cdef class Ddao(Method):
    """A generation draws a uniform sample, and forges one candidate from its best point."""

    title = "Dynamic differential annealed optimisation"
    reference = (
        "Ghafil and Jármai, Dynamic Differential Annealed Optimization: New Metaheuristic "
        "Optimization Algorithm for Engineering Applications, 2020"
    )
    biased = True
    options = {
        "population": whole(3, "members"),
        "samples": whole(1000, "uniform points in each generation"),
        "temperature": TEMPERATURE.defaulting_to(2000.0),
        "cooling": COOLING.defaulting_to(0.995),
    }
    presets = {"fcbaisa": {"population": 30, "samples": 10}}
    remembers = ("temperature", "unsampled", "generation")

    cdef public double temperature
    cdef public int64_t generation
    cdef public Py_ssize_t unsampled
    cdef Py_ssize_t samples
    cdef double cooling
    cdef double* best_sample
    cdef Cost* best_sample_cost

    def __init__(self, search, settings):
        super().__init__(search)
        self.samples = self.unsampled = settings["samples"]
        self.reserve(settings["population"], min(self.samples, SAMPLES_AT_ONCE))
        self.temperature, self.cooling = settings["temperature"], settings["cooling"]
        self.best_sample = self.doubles("best_sample", self.dim)
        self.best_sample_cost = self.cost_array("best_sample_cost", 1)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t count = min(self.unsampled, self.largest_batch)
        if count:
            kernels.scatter(self.box, self.random, batch, count)
            return count
        cdef double force = uniform(self.random) if self.generation % 2 else 1.0
        cdef const double* a = self.position(index_below(self.random, self.size))
        cdef const double* b = self.position(index_below(self.random, self.size))
        kernels.move(batch, self.dim, force, self.best_sample, 1.0, a, b)
        return 1

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, i
        if self.unsampled:
            i = index_of_best(costs, count)
            if self.unsampled == self.samples or better(costs[i], self.best_sample_cost[0]):
                memcpy(self.best_sample, batch + i * dim, dim * sizeof(double))
                self.best_sample_cost[0] = costs[i]
            self.unsampled -= count
            return False
        for i in range(self.size):
            if no_worse(costs[0], self.costs[i]):
                self.place(i, batch, costs[0])
            elif tolerates(costs[0], self.costs[i], self.temperature, self.random):
                self.place(self.size - 1, batch, costs[0])
        self.temperature = cooled(self.temperature, self.cooling)
        self.generation += 1
        self.unsampled = self.samples
        return True

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.unsampled <= self.samples
            and pending <= (self.unsampled or self.size)
        )
