"""Methods that accept a worse point with a chance that falls with the temperature."""

from libc.math cimport log, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better, improvement, index_of_best, no_worse
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.kernels.table cimport Stream
from cmeta_ext.methods.swarm cimport ALWAYS, Swarm

from cmeta_ext.options import real, whole

TEMPERATURE = real(100.0, "the temperature at the start, in units of the objective", 0.0)
COOLING = real(0.95, "the factor by which it falls in each generation", 0.0, 1.0)

cdef Py_ssize_t SAMPLES_AT_ONCE = 128


cdef inline bint tolerates(Cost worse, Cost old, double temperature, Stream* random) noexcept nogil:
    """True with the chance exp(-loss / temperature)."""
    return improvement(worse, old) < -temperature * log(1.0 - uniform(random))


cdef inline double cooled(double temperature, double factor) noexcept nogil:
    return temperature * factor if temperature > 1e-290 else 0.0  # subnormals are slow


cdef class Sa(Swarm):
    """Independent chains. A generation is all their moves at one temperature."""

    title = "Simulated annealing with normal steps"
    reference = "Kirkpatrick, Gelatt and Vecchi, Optimization by Simulated Annealing, 1983"
    biased = False
    best_effort = True
    options = {
        "population": whole(8, "independent chains"),
        "temperature": TEMPERATURE,
        "cooling": COOLING,
        "moves": whole(20, "moves of a chain at each temperature"),
        "step": real(0.1, "the typical length of a move, as a share of the range", 0.0),
    }
    presets = {"fsasca": {"population": 1}}
    remembers = (*Swarm.remembers, "temperature")

    cdef public double temperature
    cdef double cooling, deviation

    def __init__(self, search, settings):
        super().__init__(search, settings, ALWAYS, settings["moves"])
        self.temperature, self.cooling = settings["temperature"], settings["cooling"]
        self.deviation = settings["step"] / sqrt(self.dim)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        kernels.pull(
            y, self.dim, self.position(i), self.deviation, self.normals(), self.ranges, self.origin
        )

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        cdef Cost old = self.costs[i]
        if no_worse(cost, old) or tolerates(cost, old, self.temperature, self.random):
            self.place(i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        if self.phase + 1 == self.phases:
            self.temperature = cooled(self.temperature, self.cooling)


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

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_sound(is_running, pending)
            and self.unsampled <= self.samples
            and pending <= (self.unsampled or self.size)
        )
