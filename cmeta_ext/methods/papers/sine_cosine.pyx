"""The sine cosine algorithm, and its variants with an adaptive amplitude or a chaotic search.

Mirjalili, SCA: A Sine Cosine Algorithm for Solving Optimization Problems, 2016.

Ji, Tu, Zhou, Gui, Liang, Chen and Wang, An Adaptive Chaotic Sine Cosine Algorithm for Constrained
and Unconstrained Optimization, 2020. The numbers of equations and algorithms are this paper's.
"""

from libc.math cimport exp2, fabs
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport SIN_TURNS
from cmeta_ext.methods.chaos cimport logistic

from cmeta_ext.options import choice, flag, real, whole

JI_2020 = (
    "Ji, Tu, Zhou, Gui, Liang, Chen and Wang, An Adaptive Chaotic Sine Cosine Algorithm for "
    "Constrained and Unconstrained Optimization, 2020"
)


cdef class Sca(Method):
    title = "Sine cosine algorithm"
    reference = "Mirjalili, SCA: A Sine Cosine Algorithm for Solving Optimization Problems, 2016"
    biased = True
    options = {
        "population": whole(30, "members"),
        "a": real(2.0, "the first value of the amplitude r1", 0.0),
        "greedy": flag(False, "keep a move only if it beats that member's value"),
        "r3_min": real(0.0, "r3 is uniform between this and 2", -2.0, 2.0),
    }
    presets = {"published": {}, "general": {"greedy": True}, "printed": {"r3_min": -2.0}}
    adaptive = False

    def __init__(self, search, settings):
        super().__init__(search)
        self.a, self.greedy, self.adapts = settings["a"], settings["greedy"], self.adaptive
        self.r3_min = settings["r3_min"]
        self.reserve(settings["population"], settings["population"])
        if self.r3_min:
            self.r3 = self.doubles(None, self.dim)

    cdef double amplitude(self) noexcept nogil:
        cdef double left = 1.0 - self.progress()
        if self.adapts:
            return 2.0 * self.a * left * (1.0 - exp2(-left))  # Eq. 3
        return self.a * left  # Eq. 2

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        # The coin r4 of Eq. 1 is left out: the sine and cosine of r2 have one distribution.
        if self.r3_min:
            self.step_with_any_r3(batch)
        else:
            kernels.sca_step(
                self.positions, self.search.best, self.amplitude(), self.random,
                batch, self.size, self.dim,
            )  # Eq. 1
        return self.size

    cdef void step_with_any_r3(self, double* batch) noexcept nogil:
        """The kernel has r3 in (0, 2) built in."""
        cdef const double* best = self.search.best
        cdef const double* x
        cdef double* y
        cdef double r1 = self.amplitude(), low = self.r3_min, r3
        cdef Py_ssize_t dim = self.dim, i, j
        kernels.uniforms(self.random, batch, self.size * dim)
        kernels.elementary(SIN_TURNS, batch, NULL, batch, self.size * dim)
        for i in range(self.size):
            x, y = self.position(i), batch + i * dim
            kernels.uniforms(self.random, self.r3, dim)
            for j in range(dim):
                r3 = low + (2.0 - low) * self.r3[j]
                y[j] = x[j] + r1 * y[j] * fabs(r3 * best[j] - x[j])  # Eq. 1

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        if self.greedy:
            self.keep_improvements(batch, costs)
        else:
            memcpy(self.positions, batch, count * self.dim * sizeof(double))
            memcpy(self.costs, costs, count * sizeof(Cost))
        return True

    cdef void keep_improvements(self, const double* batch, const Cost* costs) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            if better(costs[i], self.costs[i]):
                self.place(i, batch + i * self.dim, costs[i])


cdef class Adsca(Sca):
    title = "Sine cosine algorithm with an adaptive amplitude"
    reference = JI_2020
    adaptive = True


cdef class Clssca(Sca):
    """Follows each sine cosine phase with a chaotic search around the best point."""

    title = "Sine cosine algorithm with chaotic local search"
    reference = JI_2020
    options = Sca.options | {
        "chaos_steps": whole(None, "chaotic trials in a generation; None means `population`"),
        "chaos": choice(
            "scalar", "coordinate", meaning="one logistic sequence for all coordinates, or one each"
        ),
        "chaos_start": choice(
            "generation", "run", meaning="start the sequence anew in each generation, or only once"
        ),
        "lambda_unit": choice(
            "evaluation", "generation", meaning="what t and T count in the chaotic search's reach"
        ),
    }
    presets = Sca.presets | {
        "printed": Sca.presets["printed"]
        | {"chaos_steps": 1, "chaos_start": "run", "lambda_unit": "generation"}
    }
    remembers = ("in_chaotic_phase",)

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.chaos_steps = settings["chaos_steps"] or self.size
        self.largest_batch = max(self.size, self.chaos_steps)
        self.per_coordinate = settings["chaos"] == "coordinate"
        self.restarts_chaos = settings["chaos_start"] == "generation"
        # The evaluations since step t began.
        self.lambda_lag = self.size if settings["lambda_unit"] == "generation" else 1
        self.corner = self.doubles(None, self.dim)
        self.sequences = self.doubles(None if self.restarts_chaos else "sequences", self.dim)

    cdef void start(self) noexcept nogil:
        if not self.restarts_chaos:
            kernels.uniforms(self.random, self.sequences, self.dim if self.per_coordinate else 1)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        if not self.in_chaotic_phase:
            return Sca.propose(self, batch)

        # Eq. 5, V = (1 - reach) best + reach (lower + y (upper - lower)): a point of the box,
        # shrunk towards the best point. `corner` is V at y = 0.
        cdef const double* lower = self.box.lower
        cdef const double* upper = self.box.upper
        cdef double* ys = self.sequences
        cdef double y, reach = 1.0 - self.progress()
        cdef Py_ssize_t dim = self.dim, j, k
        if self.search.max_evals:
            reach += <double>self.lambda_lag / self.search.max_evals  # Eq. 6
        for j in range(dim):
            self.corner[j] = (1.0 - reach) * self.search.best[j] + reach * lower[j]

        if self.per_coordinate:
            if self.restarts_chaos:
                kernels.uniforms(self.random, ys, dim)
            for k in range(self.chaos_steps):
                for j in range(dim):
                    ys[j] = logistic(ys[j])  # Eq. 4
                    batch[k * dim + j] = self.corner[j] + reach * ys[j] * (upper[j] - lower[j])
        else:
            y = uniform(self.random) if self.restarts_chaos else ys[0]
            for k in range(self.chaos_steps):
                y = logistic(y)  # Eq. 4
                kernels.move(batch + k * dim, dim, 1.0, self.corner, reach * y, upper, lower)
            ys[0] = y
        return self.chaos_steps

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        # A chaotic trial can become the best point, which the run keeps, but never a member.
        if not self.in_chaotic_phase:
            Sca.absorb(self, batch, costs, count)
        self.in_chaotic_phase = not self.in_chaotic_phase
        return not self.in_chaotic_phase

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and (self.in_chaotic_phase or pending <= self.size)
            and all([0 <= y <= 1 for y in self.saved_arrays.get("sequences", ())])
        )


cdef class Asca(Clssca):
    title = "Adaptive chaotic sine cosine algorithm"
    options = Clssca.options | {
        "amplitude": choice("adaptive", "linear", meaning="r1 by Equation 3, or by Equation 2"),
    }
    # Algorithm 2 cites Eq. 2, although Section 3.3 cites Eq. 3.
    presets = Clssca.presets | {"printed": Clssca.presets["printed"] | {"amplitude": "linear"}}

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.adapts = settings["amplitude"] == "adaptive"
