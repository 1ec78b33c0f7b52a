"""Squirrel search, and its fuzzy and wide-area variants.

Jain, Singh and Rani, A Novel Nature-Inspired Algorithm for Optimization: Squirrel Search
Algorithm, 2019.

Chen, Zhao and Ma, FSSSA: A Fuzzy Squirrel Search Algorithm Based on Wide-Area Search for Numerical
and Engineering Optimization Problems, 2023. The numbers of equations and algorithms are this
paper's.
"""

from libc.math cimport M_PI, exp, pow, sin, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better, rank
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.moves.fuzzy cimport fuzzy_inertia
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.kernels.table cimport SIN_TURNS

from cmeta_ext.checks import as_choice, as_real
from cmeta_ext.fuzzy_rules import DEFAULT_RULES, as_rules, check_weight_range
from cmeta_ext.options import Option, choice, flag, real, whole

cdef enum:
    ACORNS = 3  # ranks 1 to 3; rank 0 is on the hickory tree
    FIRST_NORMAL = 4
    LONGEST_STALL = 9

cdef enum Phase:
    TO_ACORNS, TO_HICKORY, SEASON

CHEN_2023 = (
    "Chen, Zhao and Ma, FSSSA: A Fuzzy Squirrel Search Algorithm Based on Wide-Area Search for "
    "Numerical and Engineering Optimization Problems, 2023"
)


def as_lift(name, value):
    if isinstance(value, str):
        return as_choice(f"{name}, unless a number,", value, ["random"])
    return as_real(name, value, 0.0, exclusive=True)


SHARED_OPTIONS = {
    "population": whole(50, "squirrels", FIRST_NORMAL + 1),
    "predator_prob": real(0.1, "the chance that a random point replaces a move", 0.0, 1.0),
    "relocation": choice(
        "uniform", "diagonal", meaning="a draw for each coordinate of that point, or one for all"
    ),
    "lift": Option(0.7, "the lift coefficient; 'random' draws one for each move", as_lift),
    "scaling_factor": real(18.0, "divides the gliding distance", 0.0, exclusive=True),
    "season_threshold": real(1e-6, "the distance below which winter ends, at the start", 0.0),
    "levy_beta": real(1.5, "the exponent of the Levy flights", 0.0, 2.0, exclusive=True),
    "greedy": flag(False, "keep a glide only if it beats that squirrel's value"),
    "ranking": choice("batch", "generation", meaning="how often the squirrels are ranked again"),
    "loop": choice(
        "population", "squirrel", meaning="all make each glide at once, or each makes both in turn"
    ),
}
CONSTANT_GLIDE_OPTIONS = SHARED_OPTIONS | {"gliding_constant": real(1.9, "G")}
FUZZY_OPTIONS = SHARED_OPTIONS | {
    "mutation": choice(
        "generation", "coordinate", meaning="draw G once a generation, or for each coordinate"
    ),
    "w_min": real(0.0, "the lowest inertia weight"),
    "w_max": real(0.2, "the highest inertia weight"),
    "rules": Option(DEFAULT_RULES, "the fuzzy system's rule table", as_rules),
    "stall_count": choice(
        "gradual", "jump", meaning="the stall count moves by 1, or straight to 0 or 9"
    ),
}
WIDE_AREA_OPTIONS = {
    "exponent": choice(
        "constant", "rank", meaning="of wide-area search: -1 / alpha, or -i / (alpha t_m)"
    ),
}
BOTH_ALGORITHMS = {"loop": "squirrel", "season_threshold": 1e-5}  # Eq. 7 prints 10e-6


cdef class Ssa(Method):
    title = "Squirrel search algorithm"
    reference = (
        "Jain, Singh and Rani, A Novel Nature-Inspired Algorithm for Optimization: Squirrel "
        "Search Algorithm, 2019"
    )
    biased = True
    options = CONSTANT_GLIDE_OPTIONS | {"lift": SHARED_OPTIONS["lift"].defaulting_to("random")}
    presets = {
        "published": {"relocation": "diagonal", "lift": 0.7},
        "general": {},
        "printed": BOTH_ALGORITHMS | {"lift": 0.7, "ranking": "generation"},
    }
    remembers = ("phase",)
    wide_area = False

    cdef double predator_prob, lift, scaling_factor, season_threshold, levy_beta
    cdef bint on_diagonal, greedy, searches_wide, mutates_coordinates
    cdef bint ranks_each_batch, in_turn, decays_by_rank, weights_acorns
    cdef public double inertia, gliding  # w and G
    cdef public int phase
    cdef int64_t* ranking
    cdef int64_t* scratch
    cdef int64_t* turn  # the squirrel that moves, if they do so in turn; else 0

    def __init__(self, search, settings):
        super().__init__(search)
        self.reserve(settings["population"], settings["population"] - 1)
        self.ranking = self.indices("ranking", self.size)
        self.scratch = self.indices(None, self.size)
        self.predator_prob = settings["predator_prob"]
        self.on_diagonal = settings["relocation"] == "diagonal"
        self.lift = 0.0 if settings["lift"] == "random" else settings["lift"]
        self.scaling_factor = settings["scaling_factor"]
        self.season_threshold, self.levy_beta = settings["season_threshold"], settings["levy_beta"]
        self.greedy, self.searches_wide = settings["greedy"], self.wide_area
        self.inertia, self.gliding = 1.0, settings.get("gliding_constant", 0.0)
        self.ranks_each_batch = settings["ranking"] == "batch"
        self.decays_by_rank = settings.get("exponent") == "rank"
        self.in_turn = settings["loop"] == "squirrel"
        self.turn = self.indices("turn" if self.in_turn else None, 1)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.ranking[i] = i
        rank(self.ranking, self.size, self.costs, self.scratch)

    cdef inline const double* ranked(self, Py_ssize_t place) noexcept nogil:
        return self.position(self.ranking[place])

    cdef Py_ssize_t place_of(self, Py_ssize_t squirrel) noexcept nogil:
        cdef Py_ssize_t place = 0
        while place < self.size - 1 and self.ranking[place] != squirrel:
            place += 1
        return place

    cdef inline bint begins_generation(self) noexcept nogil:
        return self.phase == TO_ACORNS and self.turn[0] == 0

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t first = 1 if self.phase == TO_ACORNS else FIRST_NORMAL, place
        if self.phase == SEASON:
            self.fly_at_random(batch, self.size - first)
        elif self.in_turn:
            if self.begins_generation() and self.ranking[0] == 0:
                self.turn[0] = 1
            self.glide(batch, self.place_of(self.turn[0]))
            return 1
        else:
            for place in range(first, self.size):
                self.glide(batch + (place - first) * self.dim, place)
        return self.size - first

    cdef void glide(self, double* y, Py_ssize_t place) noexcept nogil:
        cdef const double* x = self.ranked(place)
        cdef const double* tree = self.ranked(0)
        cdef double w = self.inertia, step = self.gliding
        cdef Py_ssize_t j
        if uniform(self.random) < self.predator_prob:
            self.relocate(y)
            return
        if place >= FIRST_NORMAL:  # Eqs. 4 and 5, or 17 and 18
            step *= self.gliding_distance()
            if self.phase == TO_ACORNS:
                tree = self.ranked(1 + index_below(self.random, ACORNS))
        elif self.searches_wide:  # Eq. 15 has no x term, which draws y to the origin
            w = 0.0
            step *= exp(-self.decay(place) / (1.0 - uniform(self.random)))
        else:  # Eq. 3
            w = w if self.weights_acorns else 1.0
            step *= self.gliding_distance()

        if self.mutates_coordinates:
            kernels.uniforms(self.random, y, self.dim)
            kernels.elementary(SIN_TURNS, y, NULL, y, self.dim)
            for j in range(self.dim):
                y[j] = w * x[j] + step * y[j] * (tree[j] - x[j])
        else:
            kernels.move(y, self.dim, w, x, step, tree, x)

    cdef inline double decay(self, Py_ssize_t place) noexcept nogil:
        """1, or i / t_m: the rank over the generations without a season that the budget allows."""
        if not self.decays_by_rank:
            return 1.0
        return (place + 1.0) * (2 * self.size - 5) * self.progress() / max(self.search.evals, 1)

    cdef inline double gliding_distance(self) noexcept nogil:
        """From a drop of 8 and a drag coefficient of 0.6. Air density, speed and area cancel."""
        cdef double lift = self.lift
        if lift == 0:
            lift = 0.675 + (1.5 - 0.675) * uniform(self.random)
        return 8.0 / 0.6 * lift / self.scaling_factor

    cdef void relocate(self, double* y) noexcept nogil:
        cdef const double* lower = self.box.lower
        if self.on_diagonal:
            kernels.move(y, self.dim, 1.0, lower, uniform(self.random), self.box.upper, lower)
        else:
            kernels.scatter(self.box, self.random, y, 1)

    cdef void fly_at_random(self, double* batch, Py_ssize_t count) noexcept nogil:  # Eqs. 8 to 10
        cdef const double* lower = self.box.lower
        cdef const double* upper = self.box.upper
        cdef Py_ssize_t dim = self.dim, i, j
        kernels.levy(self.random, self.levy_beta, batch, count * dim)
        for i in range(count):
            for j in range(dim):
                batch[i * dim + j] = lower[j] + 0.01 * batch[i * dim + j] * (upper[j] - lower[j])

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef const int64_t* movers = self.ranking + (self.size - count)
        cdef Py_ssize_t i
        if self.in_turn and self.phase != SEASON:
            movers = self.turn
        for i in range(count):
            if not self.greedy or self.phase == SEASON or better(costs[i], self.costs[movers[i]]):
                self.place(movers[i], batch + i * self.dim, costs[i])
        if self.ranks_each_batch:
            rank(self.ranking, self.size, self.costs, self.scratch)

        if self.phase != SEASON:
            if self.next_glide():
                return False
            if self.winter_is_over():
                self.phase = SEASON
                return False
        self.phase = TO_ACORNS
        if not self.ranks_each_batch:
            rank(self.ranking, self.size, self.costs, self.scratch)
        return True

    cdef inline bint next_glide(self) noexcept nogil:
        """Go on to the generation's next batch of glides, if one is left."""
        cdef Py_ssize_t squirrel = self.turn[0]
        if self.phase == TO_ACORNS and (
            not self.in_turn or self.place_of(squirrel) >= FIRST_NORMAL
        ):
            self.phase = TO_HICKORY
            return True
        if not self.in_turn:
            return False
        squirrel += 2 if self.ranking[0] == squirrel + 1 else 1  # the best does not move
        self.phase, self.turn[0] = TO_ACORNS, squirrel if squirrel < self.size else 0
        return squirrel < self.size

    cdef bint winter_is_over(self) noexcept nogil:  # Eqs. 6 and 7
        cdef const double* hickory = self.ranked(0)
        cdef double squares = 0.0, gap
        cdef Py_ssize_t place, j
        for place in range(1, 1 + ACORNS):
            for j in range(self.dim):
                gap = self.ranked(place)[j] - hickory[j]
                squares += gap * gap
        return sqrt(squares) < self.season_threshold / pow(365.0, 2.5 * self.progress())

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_valid_state(is_running, pending)
            and self.phase <= SEASON
            and self.all_below("ranking", self.size)
            and 0 <= self.turn[0] < self.size
            and (pending <= 1 or not self.in_turn or self.phase == SEASON)
        )


cdef class Sssa(Ssa):
    title = "Squirrel search with wide-area search"
    reference = CHEN_2023
    options = CONSTANT_GLIDE_OPTIONS | WIDE_AREA_OPTIONS
    presets = {
        "published": {},
        "general": {"lift": "random"},
        "printed": BOTH_ALGORITHMS | {"exponent": "rank"},
    }
    wide_area = True


cdef class Fssa(Ssa):
    """Sets w by fuzzy inference, and G by a sine cosine mutation, in each generation."""

    title = "Squirrel search with a fuzzy inertia weight and sine cosine mutation"
    reference = CHEN_2023
    options = FUZZY_OPTIONS | {"acorn_inertia": flag(False, "w also scales an acorn squirrel")}
    presets = {
        "published": {},
        "general": {"w_min": 1.0, "w_max": 1.0, "mutation": "coordinate", "greedy": True},
        "printed": BOTH_ALGORITHMS | {"stall_count": "jump", "acorn_inertia": True},
    }
    remembers = ("phase", "inertia", "gliding", "stall")

    cdef double w_min, w_max
    cdef int rules[9]
    cdef int stall_step
    cdef public int stall
    cdef Cost* earlier_best

    def __init__(self, search, settings):
        check_weight_range(settings["w_min"], settings["w_max"])
        super().__init__(search, settings)
        self.w_min, self.w_max = settings["w_min"], settings["w_max"]
        self.rules = [entry for row in settings["rules"] for entry in row]
        self.mutates_coordinates = settings["mutation"] == "coordinate"
        self.weights_acorns = settings.get("acorn_inertia", False)
        # As printed, Eq. 11 gives at most 0 or at least 9, which are the ends of the fuzzy input.
        self.stall_step = LONGEST_STALL if settings["stall_count"] == "jump" else 1
        self.earlier_best = self.cost_array("earlier_best", 1)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef double progress = self.progress()
        if self.begins_generation():
            self.earlier_best[0] = self.costs[self.ranking[0]]
            self.inertia = fuzzy_inertia(
                progress, <double>self.stall / <double>LONGEST_STALL,
                self.w_min, self.w_max, self.rules,
            )
            self.gliding = 2.0 - 2.0 * progress  # Eq. 13
            if not self.mutates_coordinates:
                self.gliding *= sin(2.0 * M_PI * uniform(self.random))
        return Ssa.propose(self, batch)

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        if not Ssa.absorb(self, batch, costs, count):
            return False
        if better(self.costs[self.ranking[0]], self.earlier_best[0]):  # Eq. 11
            self.stall = max(self.stall - self.stall_step, 0)
        else:
            self.stall = min(self.stall + self.stall_step, <int>LONGEST_STALL)
        return True


cdef class Fsssa(Fssa):
    title = "Fuzzy squirrel search with wide-area search"
    options = FUZZY_OPTIONS | WIDE_AREA_OPTIONS
    presets = Fssa.presets | {
        "printed": BOTH_ALGORITHMS | {"stall_count": "jump", "exponent": "rank"}
    }
    wide_area = True
