"""Spotted hyena optimiser.

Dhiman and Kumar, Spotted Hyena Optimizer: A Novel Bio-Inspired Based Metaheuristic Technique for
Engineering Applications, 2017.
"""

from cmeta_ext.engine.cost cimport Cost, no_worse
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.options import choice, real, whole


cdef class Hyena(Swarm):
    title = "Spotted hyena optimiser"
    reference = (
        "Dhiman and Kumar, Spotted Hyena Optimizer: A Novel Bio-Inspired Based Metaheuristic "
        "Technique for Engineering Applications, 2017"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(30, "hyenas"),
        "h": real(5.0, "the first value of the amplitude, which falls to 0", 0.0),
        "mean": choice(
            "exact", "short", meaning="average over the cluster, or leave out its last term"
        ),
        "cluster": choice(
            "whole", "first_coordinate", meaning="what is read of the cluster's points"
        ),
    }
    presets = {"fsasca": {"population": 20, "mean": "short", "cluster": "first_coordinate"}}
    remembers = (*Swarm.remembers, "cluster_size", "amplitude")

    cdef double h
    cdef bint mean_is_short, reads_first_coordinate
    cdef public Py_ssize_t cluster_size
    cdef public double amplitude
    cdef Elite archive
    cdef double* cluster

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.bound_batch_work()
        self.h, self.mean_is_short = settings["h"], settings["mean"] == "short"
        self.reads_first_coordinate = settings["cluster"] == "first_coordinate"
        self.archive = self.parts["archive"] = Elite(self.ledger, self.size, self.dim)
        self.cluster = self.doubles("cluster", self.size, self.dim)

    cdef void start(self) noexcept nogil:
        self.archive.fill(self.positions, self.costs)

    cdef void begin_generation(self) noexcept nogil:
        """The cluster is the archive's points within U(0.5, 1) of its best value."""
        cdef Cost limit = self.archive.cost(0)
        cdef double* row
        cdef Py_ssize_t k = 0, j
        limit.value += 0.5 + 0.5 * uniform(self.random)
        while k == 0 or (k < self.size and no_worse(self.archive.cost(k), limit)):
            row = self.cluster + k * self.dim
            self.copy(row, self.archive.point(k))
            if self.reads_first_coordinate:
                for j in range(1, self.dim):
                    row[j] = row[0]
            k += 1
        self.cluster_size, self.amplitude = k, self.h * (1.0 - self.progress())
        for k in range(self.size):  # they reach the archive one generation late
            self.archive.offer(k, self.position(k), self.costs[k])
        self.archive.merge()

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        kernels.encircle(
            y, self.dim, self.position(i), self.cluster, self.cluster_size - self.mean_is_short,
            1.0 / self.cluster_size, self.amplitude, 2.0, self.random,
        )

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return super().is_valid_state(is_running, pending) and self.cluster_size <= self.size
