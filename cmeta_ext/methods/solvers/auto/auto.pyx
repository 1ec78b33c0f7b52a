"""The default solver: a plan over four stages. docs/solvers.md gives the reasons."""

from cpython.ref cimport PyObject
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost
from cmeta_ext.engine.method cimport Method
from cmeta_ext.methods.solvers.auto.cmaes_runs cimport CmaesRuns
from cmeta_ext.methods.solvers.auto.long_de cimport LongDeRun
from cmeta_ext.methods.solvers.auto.separable cimport SeparableSearch
from cmeta_ext.methods.solvers.auto.short_de cimport ShortDeRuns

from cmeta_ext.options import whole

cdef enum Stage:
    NONE, SEPARATE, CMAES, LONG_DE, SHORT_DE

# Shares of the run.
cdef double SEPARATION_END = 0.7
cdef double OPENING_END = 0.04  # of the first CMA-ES run, if a long DE run is to follow
cdef double LONG_DE_END = 0.85
cdef double FINAL_SHORT_DE = 0.7, SHORT_DE_END = 0.95
cdef double NEVER = 2.0

# Evaluations per variable that a stage needs.
cdef double FOR_LONG_DE = 3000.0
cdef double FOR_SHORT_DE = 300.0

cdef Py_ssize_t LARGEST_SHORT_DE_DIM = 15
cdef Py_ssize_t MOST_NUMBERS = 2 ** 21  # in one population


cdef class Auto(Method):
    """Hands each batch to one stage, and chooses the next when that stage is over."""

    title = "CMA-ES, differential evolution and line searches, as the problem calls for"
    reference = "cmeta's own combination; see docs/solvers.md"
    biased = False
    # Only what any later solver behind this name can honour.
    options = {"population": whole(None, "members of each stage; None follows the problem", 4)}
    remembers = ("stage", "shown_stage", "stage_end", "evolved_evals", "runs_short_de")
    stored_as = {"runs_short_de": "is_sprinting"}

    cdef SeparableSearch separable
    cdef CmaesRuns cmaes_runs
    cdef LongDeRun long_de
    cdef ShortDeRuns short_de
    cdef PyObject* stages[5]  # by Stage; `parts` owns them
    cdef Py_ssize_t given_size
    cdef public int stage, shown_stage
    cdef public double stage_end
    cdef public int64_t evolved_evals
    cdef public bint runs_short_de

    def __init__(self, search, settings):
        super().__init__(search)
        size, room = settings["population"], max(MOST_NUMBERS // self.dim, 8)
        self.given_size = size or 0
        self.cmaes_runs = CmaesRuns(search, size)
        self.separable = SeparableSearch(search)
        self.long_de = LongDeRun(search, size or min(64 * self.dim, room))
        self.short_de = ShortDeRuns(search, size or 10 + 5 * min(self.dim, LARGEST_SHORT_DE_DIM))
        self.parts = {
            "separable": self.separable, "descents": self.cmaes_runs,
            "evolution": self.long_de, "sprint": self.short_de,
        }
        for stage, part in enumerate(self.parts.values(), SEPARATE):
            self.stages[stage] = <PyObject*>part
        largest_batch = max([part.largest_batch for part in self.parts.values()])
        self.reserve(size or max(self.cmaes_runs.base_count, search.starts), largest_batch)

    cdef void start(self) noexcept nogil:
        self.stage, self.stage_end = SEPARATE, SEPARATION_END
        self.separable.start()
        if self.separable.is_over or self.search.has_seen_violation:
            self.choose_stage()

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        return (<Method>self.stages[self.stage]).propose(batch)

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        if self.stage == LONG_DE:
            self.evolved_evals += count
        if not (<Method>self.stages[self.stage]).absorb(batch, costs, count):
            return False
        self.shown_stage = self.stage
        if self.progress() >= self.stage_end or self.stage_has_finished():
            self.choose_stage()
        return True

    cdef bint stage_has_finished(self) noexcept nogil:
        if self.stage == SEPARATE:
            return self.separable.is_over
        if self.stage == CMAES:
            return self.cmaes_runs.has_converged
        if self.stage == LONG_DE:
            return self.long_de.has_converged()
        return self.short_de.has_converged

    cdef void choose_stage(self) noexcept nogil:
        cdef double progress = self.progress()
        cdef double evals_left = self.evals_left(), each = evals_left / self.dim
        cdef int64_t cmaes_evals = self.cmaes_runs.small_evals + self.cmaes_runs.large_evals
        cdef bint is_relaxed = self.search.has_equalities  # only a long stage can follow them
        cdef int last = self.stage
        self.stage, self.stage_end = CMAES, NEVER

        if (self.search.has_seen_violation or self.search.grid.count) and not is_relaxed:
            self.runs_short_de |= self.dim <= LARGEST_SHORT_DE_DIM and each >= FOR_SHORT_DE
        if self.runs_short_de and progress < SHORT_DE_END:
            self.stage = SHORT_DE
            self.stage_end = FINAL_SHORT_DE if progress < FINAL_SHORT_DE else SHORT_DE_END
            self.short_de.begin(progress >= FINAL_SHORT_DE and not self.short_de.is_final)
        elif last == SEPARATE and not self.separable.has_converged():
            self.cmaes_runs.from_best(self.cmaes_runs.first_sigma)
            if each >= FOR_LONG_DE and not is_relaxed:
                self.stage_end = progress + OPENING_END
        elif last == LONG_DE:
            self.cmaes_runs.from_best(min(max(0.3 * self.long_de.spread(), 1e-13), 1e-3))
        elif last != CMAES:
            self.cmaes_runs.from_best(1e-4)
        elif each >= FOR_LONG_DE and 2 * cmaes_evals >= self.evolved_evals:
            self.stage, self.stage_end = LONG_DE, progress + LONG_DE_END * (1.0 - progress)
            self.long_de.begin(self.given_size or self.long_de_size(each), self.stage_end)
        else:
            self.cmaes_runs.from_anywhere(evals_left)

    cdef double evals_left(self) noexcept nogil:
        """Exact for a budget of evaluations, else an estimate from the pace so far."""
        if self.search.max_evals:
            return self.search.max_evals - self.search.evals
        return self.search.evals * (1.0 / max(self.progress(), 1e-9) - 1.0)

    cdef Py_ssize_t long_de_size(self, double evals_each) noexcept nogil:
        return <Py_ssize_t>(22.0 * self.dim * min(max(sqrt(evals_each / 1e4), 1.0), 3.0))

    def population(self, Py_ssize_t unstarted=0):
        if self.shown_stage == NONE:
            return Method.population(self, unstarted)
        return (<Method>self.stages[self.shown_stage]).population()

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        if not (
            self.size == len(self.saved_arrays["positions"])
            and (SEPARATE <= self.stage <= SHORT_DE or not is_running)
            and self.shown_stage <= SHORT_DE * is_running
        ):
            return False
        for stage, part in enumerate(self.parts.values(), SEPARATE):
            is_current = is_running and stage == self.stage
            if not part.is_valid_state(is_current, pending * is_current):
                return False
        return True
