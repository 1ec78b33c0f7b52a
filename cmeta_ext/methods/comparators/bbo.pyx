"""Biogeography-based optimisation.

Simon, Biogeography-Based Optimization, 2008.
"""

from libc.math cimport floor, log1p, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport rank
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.options import real, whole


cdef class Bbo(Swarm):
    """Real-valued, with rates of migration that are linear in the rank."""

    title = "Biogeography-based optimisation"
    reference = "Simon, Biogeography-Based Optimization, 2008"
    biased = False
    options = {
        "population": whole(50, "habitats", 2),
        "mutation": real(0.01, "the chance that a coordinate is drawn anew", 0.0, 1.0),
        "elites": whole(2, "habitats that outlive a generation; at most half of them do", 0),
    }
    presets = {"fsssa": {}}

    cdef double mutation_rate  # mutations for each coordinate, as a Poisson process
    cdef Py_ssize_t elites
    cdef Elite before  # the members as the generation began
    cdef int64_t* ranking
    cdef int64_t* scratch

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.mutation_rate = -log1p(-settings["mutation"])
        self.elites = min(settings["elites"], self.size // 2)
        self.before = self.parts["before"] = Elite(self.ledger, self.size, self.dim)
        self.ranking, self.scratch = self.indices(None, self.size), self.indices(None, self.size)

    cdef void begin_generation(self) noexcept nogil:
        self.before.fill(self.positions, self.costs)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        """The candidate of the habitat in place i."""
        cdef Py_ssize_t size = self.size, j, k
        cdef double* u = self.uniforms()
        cdef double tickets = 4.0 * size * (size + 1.0), place = -1.0, share
        for j in range(self.dim):  # a roulette on which the k-th worst habitat has k tickets
            u[j] = 0.5 * sqrt(1.0 + tickets * u[j]) - 0.5
        for j in range(self.dim):
            k = min(<Py_ssize_t>u[j], size - 1)
            y[j] = self.before.point(size - 1 - k)[j]
        kernels.mix(y, self.dim, i / (size - 1.0), y, self.before.point(i), self.random)

        while self.mutation_rate > 0:  # skips to the next coordinate that mutates
            place += 1.0 + floor(-log1p(-uniform(self.random)) / self.mutation_rate)
            if not place < self.dim:
                return
            j, share = <Py_ssize_t>place, uniform(self.random)
            y[j] = (1.0 - share) * self.box.lower[j] + share * self.box.upper[j]

    cdef void end_phase(self) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.size):
            self.ranking[k] = k
        rank(self.ranking, self.size, self.costs, self.scratch)
        for k in range(self.elites):
            self.place(self.ranking[self.size - 1 - k], self.before.point(k), self.before.cost(k))
