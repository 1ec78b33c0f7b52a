"""L-SHADE with sinusoidal mutation factors, and crossover along the axes of the best region.

Awad, Ali and Suganthan, Ensemble Sinusoidal Differential Covariance Matrix Adaptation with
Euclidean Neighborhood for Solving CEC2017 Benchmark Problems, 2017.
"""

from libc.math cimport INFINITY, M_PI, log, lround, sin
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better, improvement, rank
from cmeta_ext.kernels.linalg.algebra cimport by_rows, multiply, transposed
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.linalg.eigen cimport eigenvectors
from cmeta_ext.kernels.random cimport cauchy, index_below, uniform
from cmeta_ext.methods.solvers.lshade cimport FINAL_SIZE, Controls, Lshade

from cmeta_ext.options import real

cdef enum:
    LEARNING_PERIOD = 20  # generations whose successes choose the sinusoid

cdef enum Sinusoid:
    FIXED, ADAPTIVE, NEITHER


cdef class LshadeCnepsin(Lshade):
    title = "L-SHADE with an ensemble of sinusoids and covariance learning in a neighbourhood"
    reference = (
        "Awad, Ali and Suganthan, Ensemble Sinusoidal Differential Covariance Matrix Adaptation "
        "with Euclidean Neighborhood for Solving CEC2017 Benchmark Problems, 2017"
    )
    biased = False
    options = Lshade.options | {
        "rotation": real(0.4, "the chance that a generation crosses along learnt axes", 0.0, 1.0),
        "neighbourhood": real(0.5, "the share of the members that give those axes", 0.0, 1.0),
    }
    presets = {"fsssa": {}}
    remembers = (*Lshade.remembers, "generation", "sinusoid")

    cdef double rotation, neighbourhood, swing
    cdef public int64_t generation
    cdef public int sinusoid
    cdef bint rotates
    cdef Py_ssize_t drawn  # trials of this generation so far
    cdef double* remembered_frequencies
    cdef double* frequencies  # of each trial
    cdef double* rates
    cdef double* tallies  # by generation: the successes and the trials of each sinusoid
    cdef Cost* distances
    cdef int64_t* nearest
    cdef double* steps
    cdef double* covariance
    cdef double* axes
    cdef double* work

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.rotation, self.neighbourhood = settings["rotation"], settings["neighbourhood"]
        self.remembered_frequencies = self.doubles("remembered_frequencies", self.memory_size)
        self.frequencies = self.doubles("frequencies", self.size)
        self.tallies = self.doubles("tallies", LEARNING_PERIOD, 4)
        self.rates, self.nearest = self.doubles(None, self.size), self.indices(None, self.size)
        self.distances = self.cost_array(None, self.size)
        self.steps = self.doubles(None, self.size, self.dim)
        self.covariance = self.doubles(None, self.dim, self.dim)
        self.axes = self.doubles(None, self.dim, self.dim)
        self.work = self.doubles(None, 3, self.dim)

    cdef void reset_memory(self) noexcept nogil:
        cdef Py_ssize_t k
        Lshade.reset_memory(self)
        for k in range(self.memory_size):
            self.remembered_frequencies[k] = 0.5

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        self.generation += 1
        self.sinusoid, self.swing = self.choose_sinusoid(), self.share_of_generations()
        self.rotates, self.drawn = uniform(self.random) < self.rotation, 0
        Lshade.propose(self, batch)
        if self.rotates:
            self.learn_axes()
            self.cross_along_axes(batch)
        return self.size

    cdef Sinusoid choose_sinusoid(self) noexcept nogil:
        cdef double totals[4]
        cdef Py_ssize_t k
        if self.progress() > 0.5:
            return NEITHER
        if self.generation <= LEARNING_PERIOD:
            return FIXED if uniform(self.random) < 0.5 else ADAPTIVE
        totals[:] = [0.0, 0.0, 0.0, 0.0]
        for k in range(4 * LEARNING_PERIOD):
            totals[k % 4] += self.tallies[k]
        return FIXED if totals[0] / totals[1] > totals[2] / totals[3] else ADAPTIVE

    cdef double share_of_generations(self) noexcept nogil:
        """g / G. Under a budget of evaluations, the shrinking population makes it logarithmic."""
        cdef double last = <double>FINAL_SIZE / self.first_size
        if not self.search.max_evals or last == 1:
            return self.progress()
        return log(1.0 - (1.0 - last) * self.progress()) / log(last)

    cdef Controls draw_controls(self) noexcept nogil:
        cdef Py_ssize_t k = index_below(self.random, self.memory_size)
        cdef Controls c = self.draw_around(self.remembered_fs[k], self.remembered_rates[k], 0.1)
        cdef double frequency = 0.0
        while frequency <= 0:
            frequency = self.remembered_frequencies[k] + 0.1 * cauchy(self.random)
        frequency = min(frequency, 1.0)
        if self.sinusoid == FIXED:  # its frequency of 0.5 puts every generation on a zero
            c.pull = c.f = 0.5  # Eq. 4
        elif self.sinusoid == ADAPTIVE:  # Eq. 5
            c.pull = c.f = 0.5 + 0.5 * self.swing * sin(2.0 * M_PI * frequency * self.generation)
        self.frequencies[self.drawn], self.rates[self.drawn] = frequency, c.rate
        self.drawn += 1
        if self.rotates:  # the whole mutant, to be crossed later
            c.rate = 2.0
        return c

    cdef void learn_axes(self) noexcept nogil:
        """The principal axes of the members that are nearest to the best one."""
        cdef Py_ssize_t dim = self.dim, count = max(lround(self.neighbourhood * self.size), 2), i
        cdef const double* best = self.position(self.ranking[0])
        cdef double* mean = self.work
        for i in range(self.size):
            self.nearest[i] = i
            self.distances[i].value = kernels.squared_distance(
                self.position(self.ranking[i]), best, dim
            )
        rank(self.nearest, self.size, self.distances, self.scratch)
        kernels.move(mean, dim, 1.0, best, 0.0, best, best)
        for i in range(1, count):
            kernels.move(mean, dim, 1.0, mean, 1.0 / (i + 1), self.neighbour(i), mean)
        for i in range(count):
            kernels.move(self.steps + i * dim, dim, 0.0, best, 1.0, self.neighbour(i), mean)
        multiply(
            transposed(self.steps, dim), by_rows(self.steps, dim), by_rows(self.covariance, dim),
            dim, count, dim, 0.0, 1.0,
        )
        eigenvectors(self.covariance, dim, self.axes, self.work)

    cdef inline const double* neighbour(self, Py_ssize_t place) noexcept nogil:
        return self.position(self.ranking[self.nearest[place]])

    cdef void cross_along_axes(self, double* batch) noexcept nogil:
        """Of the step from each parent to its mutant, keep the parts along some of the axes."""
        cdef Py_ssize_t dim = self.dim, size = self.size, i, j
        cdef double* columns = self.covariance
        cdef double* zeros = self.work
        cdef double* step
        cdef const double* x
        cdef double kept
        for i in range(dim):
            zeros[i] = 0.0
            for j in range(dim):
                columns[j * dim + i] = self.axes[i * dim + j]
        for i in range(size):
            x = self.position(self.ranking[i])
            kernels.move(batch + i * dim, dim, 0.0, x, 1.0, batch + i * dim, x)
        multiply(
            by_rows(batch, dim), by_rows(columns, dim), by_rows(self.steps, dim),
            size, dim, dim, 0.0, 1.0,
        )
        for i in range(size):
            self.controls[i].rate = self.rates[i]
            step, j = self.steps + i * dim, index_below(self.random, dim)
            kept = step[j]
            kernels.mix(step, dim, self.rates[i], step, zeros, self.random)
            step[j] = kept
            kernels.move(batch + i * dim, dim, 1.0, self.position(self.ranking[i]), 0, zeros, zeros)
        multiply(
            by_rows(self.steps, dim), by_rows(self.axes, dim), by_rows(batch, dim),
            size, dim, dim, 1.0, 1.0,
        )

    cdef void select(self, const double* batch, const Cost* costs) noexcept nogil:
        cdef double* tally = self.tallies + 4 * (self.generation % LEARNING_PERIOD)
        cdef double weight, total = 0.0, squares = 0.0
        cdef Py_ssize_t i, successes = 0
        for i in range(self.size):
            if better(costs[i], self.costs[self.ranking[i]]):
                weight = improvement(self.costs[self.ranking[i]], costs[i]) * self.frequencies[i]
                total, squares = total + weight, squares + weight * self.frequencies[i]
                successes += 1
        if total > 0:
            self.remembered_frequencies[self.next_memory] = squares / total
        if self.sinusoid != NEITHER:  # the idle one is credited with one success in two trials
            tally[0], tally[1], tally[2], tally[3] = 1.0, 2.0, 1.0, 2.0
            tally[2 * self.sinusoid], tally[2 * self.sinusoid + 1] = successes, self.size
        Lshade.select(self, batch, costs)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.sinusoid <= NEITHER
            and self.all_below("remembered_frequencies", INFINITY)
        )
