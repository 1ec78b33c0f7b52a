"""Water cycle algorithm.

Eskandar, Sadollah, Bahreininejad and Hamdi, Water Cycle Algorithm: A Novel Metaheuristic
Optimization Method for Solving Constrained Engineering Optimization Problems, 2012.
"""

from libc.math cimport exp, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport ALWAYS, Elite, Swarm, standings

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import real, whole

cdef enum:
    SEA = 0

cdef enum:
    STREAMS, RIVERS


cdef class Wca(Swarm):
    """Member 0 is the sea, the next few are the rivers, and the rest are streams."""

    title = "Water cycle algorithm"
    reference = (
        "Eskandar, Sadollah, Bahreininejad and Hamdi, Water Cycle Algorithm: A Novel Metaheuristic "
        "Optimization Method for Solving Constrained Engineering Optimization Problems, 2012"
    )
    biased = False
    options = {
        "population": whole(50, "the sea, the rivers and the streams", 2),
        "rivers": whole(3, "rivers; with the sea they are at most half the population", 0),
        "d_max": real(1e-16, "the distance from the sea at which water evaporates", 0.0),
        "batch": BATCH,
    }

    cdef Py_ssize_t first_stream
    cdef double d_max
    cdef Elite sorter
    cdef double* flows
    cdef int64_t* outlets  # the member that each flows to
    cdef int64_t* evaporated

    def __init__(self, search, settings):
        super().__init__(search, settings, ALWAYS, 2)
        self.first_stream = min(settings["rivers"] + 1, self.size // 2)
        self.d_max = settings["d_max"]
        self.sorter = Elite(self.ledger, self.size, self.dim)
        self.flows = self.doubles(None, self.first_stream + 1)
        self.outlets = self.indices("outlets", self.size)
        self.evaporated = self.indices("evaporated", self.size)

    cdef void start(self) noexcept nogil:
        """Each outlet gets one stream, and more in proportion to its lead over the best stream."""
        cdef Py_ssize_t outlets = self.first_stream, spare = self.size - 2 * outlets, k, outlet = 0
        cdef double* flows = self.flows
        self.sorter.fill(self.positions, self.costs)
        self.sorter.copy_to(self.positions, self.costs)
        standings(self.costs, outlets + 1, flows)  # Eq. 6
        for k in range(outlets):
            self.outlets[outlets + k] = k
            flows[k + 1] += flows[k]
        for k in range(spare):
            while outlet + 1 < outlets and flows[outlet] < (k + 0.5) / spare * flows[outlets - 1]:
                outlet += 1
            self.outlets[2 * outlets + k] = outlet

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return i != SEA and (i < self.first_stream) == (self.phase == RIVERS)

    cdef void begin_generation(self) noexcept nogil:
        cdef double near = self.d_max * exp(-self.progress())
        cdef Py_ssize_t i
        if self.generation == 0:
            return
        for i in range(1, self.size):
            if self.outlets[i] != SEA:
                self.evaporated[i] = self.evaporated[self.outlets[i]]
                continue
            self.evaporated[i] = (
                sqrt(kernels.squared_distance(self.position(i), self.position(SEA), self.dim))
                < near
            ) or (i < self.first_stream and uniform(self.random) < 0.1)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef const double* outlet = self.position(self.outlets[i])
        if self.phase == STREAMS and self.evaporated[i]:  # it flows on from where the rain fell
            kernels.scatter(self.box, self.random, y, 1)  # Eq. 11
            x = y
        # Eq. 8 for a stream, and Eq. 9 for a river
        if self.phase == STREAMS and self.outlets[i] == SEA:
            kernels.move(y, self.dim, 1.0, x, 2.0 * uniform(self.random), outlet, x)
        else:
            self.random_pull(y, x, 0.0, 2.0, outlet, x)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        """Water that beats its outlet changes places with it."""
        cdef Py_ssize_t outlet = self.outlets[i]
        while i != SEA and better(cost, self.costs[outlet]):
            self.place(i, self.position(outlet), self.costs[outlet])
            i, outlet = outlet, SEA
        self.place(i, y, cost)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.all_below("outlets", self.first_stream)
        )
