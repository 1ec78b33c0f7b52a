"""The frame of the sine cosine variants with opposition-based learning."""

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.methods.swarm cimport Elite


cdef class Opposition(ScaHybrid):
    """In an opposition step each member gets a twin, and the better half of them all survives."""

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.survivors = self.parts["survivors"] = Elite(self.ledger, self.size, self.dim)
        self.twice_centre = self.doubles(None, self.dim)
        self.add(self.twice_centre, self.box.lower, 1.0, self.box.upper)

    cdef bint opposes(self) noexcept nogil:
        return True

    cdef void advance(self, Py_ssize_t i, double* y) noexcept nogil:
        """The move outside opposition steps."""
        self.sca_step(i, y)  # Eq. 3.3 of Mirjalili's SCA

    cdef void begin_batch(self) noexcept nogil:
        if self.opposes():
            self.survivors.fill(self.positions, self.costs)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if not self.opposes():
            self.advance(i, y)
            return
        kernels.move(
            y, self.dim, -1.0, self.position(i), uniform(self.random),
            self.twice_centre, self.origin,
        )
        kernels.redraw(self.box, self.random, y, 1)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.opposes():
            self.survivors.offer(i, y, cost)
        else:
            self.place(i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        if self.opposes():
            self.survivors.merge()
            self.survivors.copy_to(self.positions, self.costs)
