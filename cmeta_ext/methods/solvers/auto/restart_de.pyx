"""The stage of `auto` for rugged problems on middling budgets."""

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.methods.solvers.arrde cimport FIRST_RUN, first_size_for
from cmeta_ext.methods.solvers.lshade cimport FINAL_SIZE


cdef class RestartDeRun(Arrde):
    """ARRDE from a fresh sample, with its schedule fitted to a stretch of the run."""

    remembers = (
        *Arrde.remembers, "is_sampling", "first_progress", "last_progress", "own_progress",
    )

    def __init__(self, search, most_members):
        defaults = {name: option.default for name, option in Arrde.options.items()}
        super().__init__(search, defaults | {"population": most_members})
        self.schedule = &self.own_progress

    cdef void begin(self, Py_ssize_t size, double evals, double last_progress) noexcept nogil:
        """A `size` of 0 follows the evaluations that it will get."""
        self.size = size or first_size_for(self.dim, evals)
        self.size = max(min(self.size, self.largest_batch), FINAL_SIZE)
        self.first_progress, self.last_progress = self.search.progress, last_progress
        self.phase, self.is_sampling, self.is_last = FIRST_RUN, True, False
        self.restarts = self.recorded = self.spared = 0

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        if not self.is_sampling:
            return Arrde.propose(self, batch)
        kernels.scatter(self.box, self.random, batch, self.size)
        return self.size

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef double stretch = max(self.last_progress - self.first_progress, 1e-9)
        cdef Py_ssize_t i
        self.own_progress = min((self.search.progress - self.first_progress) / stretch, 1.0)
        if not self.is_sampling:
            return Arrde.absorb(self, batch, costs, count)
        for i in range(count):
            self.place(i, batch + i * self.dim, costs[i])
        self.start()
        self.is_sampling = False
        return True

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return super().is_valid_state(is_running and not self.is_sampling, pending) and (
            not is_running
            or 0 <= self.own_progress <= 1
            and 0 <= self.first_progress <= self.search.progress
            and 0 <= self.last_progress <= 1
        )
