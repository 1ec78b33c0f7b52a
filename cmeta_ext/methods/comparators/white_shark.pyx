"""Swarms whose members remember their best points: particles, crows and white sharks."""

from libc.math cimport exp, fabs, floor, log, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, uniform
from cmeta_ext.kernels.table cimport Acceleration
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import choice, flag, real, whole

FREE_SPEEDS = {"max_speed": 1.0, "rebound": 1.0}  # for papers that list no limit
ASCA_SPEEDS = {"max_speed": 6.0, "speed_unit": "absolute", "rebound": 1.0}


cdef class Remembering(Swarm):
    cdef double* memories
    cdef Cost* memory_costs

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.memories = self.doubles("memories", self.size, self.dim)
        self.memory_costs = self.cost_array("memory_costs", self.size)

    cdef inline double* memory(self, Py_ssize_t i) noexcept nogil:
        return self.memories + i * self.dim

    cdef void start(self) noexcept nogil:
        memcpy(self.memories, self.positions, self.size * self.dim * sizeof(double))
        memcpy(self.memory_costs, self.costs, self.size * sizeof(Cost))

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        self.place(i, y, cost)
        if better(cost, self.memory_costs[i]):
            self.copy(self.memory(i), y)
            self.memory_costs[i] = cost


cdef class Pso(Remembering):
    title = "Particle swarm optimisation, with a falling inertia weight"
    reference = "Kennedy and Eberhart, Particle Swarm Optimization, 1995"
    biased = False
    options = {
        "population": whole(30, "particles"),
        "c1": real(2.0, "the pull of a particle's own best point", 0.0),
        "c2": real(2.0, "the pull of the swarm's best point", 0.0),
        "w_start": real(0.9, "the inertia weight at the start"),
        "w_end": real(0.4, "the inertia weight at the end"),
        "max_speed": real(0.2, "the longest step in a coordinate", 0.0, exclusive=True),
        "speed_unit": choice("range", "absolute", meaning="what `max_speed` is measured in"),
        "rebound": real(-0.5, "multiplies the speed of a coordinate that hits a bound", -1.0, 1.0),
    }
    presets = {
        "asca": {"w_start": 1.0, "w_end": 1.0} | ASCA_SPEEDS,
        "fcbaisa": FREE_SPEEDS,
        "fsssa": {"population": 50, "c1": 1.141, "c2": 1.141} | FREE_SPEEDS,
    }

    cdef Acceleration acceleration
    cdef double w_start, w_end
    cdef double* velocities

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.w_start, self.w_end = settings["w_start"], settings["w_end"]
        self.velocities = self.doubles("velocities", self.size, self.dim)
        cdef double* limits = self.doubles(None, self.dim)
        cdef double max_speed = settings["max_speed"]
        cdef bint is_relative = settings["speed_unit"] == "range"
        cdef Py_ssize_t j
        for j in range(self.dim):
            limits[j] = max_speed * self.ranges[j] if is_relative else max_speed
        self.acceleration = Acceleration(
            0.0, settings["c1"], settings["c2"], settings["rebound"], self.box[0],
            self.search.best, limits,
        )

    cdef void begin_batch(self) noexcept nogil:
        self.acceleration.inertia = self.w_start + (self.w_end - self.w_start) * self.progress()

    cdef inline void fly(self, Py_ssize_t i, double* velocity, double* y) noexcept nogil:
        kernels.accelerate(
            y, velocity, self.dim, self.position(i), self.memory(i), &self.acceleration, self.random
        )

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.fly(i, self.velocities + i * self.dim, y)


cdef enum:
    FOLLOWERS, LEADERS


cdef class AscaPso(Pso):
    """The first members are the leaders, which fly as particles. The rest follow them in turn."""

    title = "Sine cosine groups under particle swarm leaders"
    reference = (
        "Issa, Hassanien, Oliva, Helmi, Ziedan and Alzohairy, ASCA-PSO: Adaptive Sine Cosine "
        "Optimization Algorithm Integrated with Particle Swarm for Pairwise Local Sequence "
        "Alignment, 2018"
    )
    biased = False
    options = Pso.options | {
        "population": whole(40, "leaders and followers", 2),
        "w_end": Pso.options["w_end"].defaulting_to(0.2),
        "groups": whole(4, "leaders; at most half the population are"),
        "shared_velocity": flag(False, "one velocity serves all leaders"),
        "batch": BATCH,
    }
    presets = {"asca": ASCA_SPEEDS | {"shared_velocity": True, "batch": 1}}

    cdef Py_ssize_t groups
    cdef bint shares_velocity
    cdef int64_t* leaders  # of each member
    cdef Cost* records  # the best cost of each group's followers

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases = 2
        self.groups = min(settings["groups"], self.size // 2)
        self.shares_velocity = settings["shared_velocity"]
        self.records = self.cost_array("records", self.groups)
        self.leaders = self.indices("leaders", self.size)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        memcpy(self.records, self.costs, self.groups * sizeof(Cost))
        for i in range(self.groups, self.size):
            self.leaders[i] = i % self.groups
            self.report(i)
        Pso.start(self)

    cdef void report(self, Py_ssize_t follower) noexcept nogil:
        cdef Py_ssize_t leader = self.leaders[follower]
        cdef Cost cost = self.costs[follower]
        if better(cost, self.records[leader]):
            self.records[leader] = cost
            if better(cost, self.costs[leader]):
                self.place(leader, self.position(follower), cost)

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return (i < self.groups) == (self.phase == LEADERS)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == LEADERS:
            self.fly(i, self.velocities + (0 if self.shares_velocity else i * self.dim), y)
        else:
            kernels.sca_step(
                self.position(i), self.position(self.leaders[i]), 2.0 - 2.0 * self.progress(),
                self.random, y, 1, self.dim,
            )

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == LEADERS:
            Pso.settle(self, i, y, cost)
        else:
            self.place(i, y, cost)
            self.report(i)

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return super().is_sound(is_running, pending) and self.all_below("leaders", self.groups)


cdef class Straying(Remembering):
    """All members aim at once, and only the aims that lie in the box are evaluated."""

    cdef double* aims
    cdef int64_t* is_inside

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.aims = self.doubles("aims", self.size, self.dim)
        self.is_inside = self.indices("is_inside", self.size)

    cdef inline double* aim(self, Py_ssize_t i) noexcept nogil:
        return self.aims + i * self.dim

    cdef void sort_out_strays(self) noexcept nogil:
        cdef Py_ssize_t i, count = 0
        for i in range(self.size):
            self.is_inside[i] = kernels.contains(self.box, self.aim(i))
            count += self.is_inside[i]
        if count == 0:  # a generation must evaluate a point
            i = index_below(self.random, self.size)
            kernels.clip(self.box, self.aim(i), 1)
            self.is_inside[i] = True

    cdef bint takes_part(self, Py_ssize_t i) noexcept nogil:
        return self.is_inside[i]

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.copy(y, self.aim(i))


cdef class Crow(Straying):
    title = "Crow search algorithm"
    reference = (
        "Askarzadeh, A Novel Metaheuristic Method for Solving Constrained Engineering "
        "Optimization Problems: Crow Search Algorithm, 2016"
    )
    biased = True
    options = {
        "population": whole(20, "crows"),
        "flight_length": real(2.0, "the longest flight, in distances to the cache", 0.0),
        "awareness": real(0.1, "the chance of being sent to a random point", 0.0, 1.0),
    }
    presets = {"fsasca": {}}

    cdef double flight_length, awareness

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.flight_length, self.awareness = settings["flight_length"], settings["awareness"]

    cdef void begin_generation(self) noexcept nogil:
        cdef const double* x
        cdef const double* cache
        cdef Py_ssize_t i
        for i in range(self.size):
            if uniform(self.random) < self.awareness:
                kernels.scatter(self.box, self.random, self.aim(i), 1)
                kernels.clip(self.box, self.aim(i), 1)  # rounding can miss a fixed variable
            else:
                x, cache = self.position(i), self.memory(index_below(self.random, self.size))
                kernels.move(
                    self.aim(i), self.dim, 1.0, x, self.flight_length * uniform(self.random),
                    cache, x,
                )
        self.sort_out_strays()


cdef class WhiteShark(Straying):
    """A shark swims on outside the box: `aims` has its place, `positions` its last one inside."""

    title = "White shark optimiser"
    reference = (
        "Braik, Hammouri, Atwan, Al-Betar and Awadallah, White Shark Optimizer: A Novel "
        "Bio-Inspired Meta-Heuristic Algorithm for Global Optimization Problems, 2022"
    )
    biased = True
    options = {
        "population": whole(50, "sharks"),
        "tau": real(4.11, "sets the constriction factor", 4.0),
        "f_min": real(0.07, "the lowest frequency of the wavy motion", 0.0, exclusive=True),
        "f_max": real(0.75, "the highest frequency", 0.0, exclusive=True),
        "a0": real(6.25, "a shark rests with a chance of at most 1 / a0", 1.0),
        "a1": real(100.0, "the generations over which that chance rises", 0.0, exclusive=True),
        "a2": real(0.0005, "the final chance that a coordinate joins the school", 0.0),
    }
    presets = {"fsssa": {}}

    cdef double constriction, frequency, a0, a1, a2
    cdef double* velocities

    def __init__(self, search, settings):
        super().__init__(search, settings)
        cdef double tau = settings["tau"], low = settings["f_min"], high = settings["f_max"]
        if low > high:
            raise ValueError(f"f_min must not exceed f_max, but they are {low} and {high}")
        self.constriction = 2.0 / fabs(2.0 - tau - sqrt(tau * (tau - 4.0)))
        self.frequency = low + (high - low) / (high + low)
        self.a0, self.a1, self.a2 = settings["a0"], settings["a1"], settings["a2"]
        self.velocities = self.doubles("velocities", self.size, self.dim)

    cdef void start(self) noexcept nogil:
        Straying.start(self)
        memcpy(self.aims, self.positions, self.size * self.dim * sizeof(double))

    cdef void begin_generation(self) noexcept nogil:
        cdef double progress = self.progress(), pull
        # T, at the pace so far.
        cdef double horizon = (self.generation + 1) / progress if progress > 0 else 1e9
        cdef double rest = 1.0 / (self.a0 + exp(min((0.5 - progress) * horizon / self.a1, 700.0)))
        cdef double* x
        cdef double* v
        cdef Py_ssize_t i
        for i in range(self.size):
            x, v = self.aim(i), self.velocities + i * self.dim
            pull = 2.0 * uniform(self.random)
            pull -= uniform(self.random)
            pull -= uniform(self.random)
            pull = fabs(pull) / (1.0 + 2.0 * uniform(self.random))
            kernels.move(
                v, self.dim, self.constriction, v, pull,
                self.memory(index_below(self.random, self.size)), x,
            )
            if uniform(self.random) < rest:
                kernels.clip(self.box, x, 1)
            else:
                self.add(x, x, 1.0 / self.frequency, v)
        self.school(self.a2 * progress)
        self.sort_out_strays()

    cdef void school(self, double rate) noexcept nogil:
        """Reset each coordinate with the chance 1 - exp(-rate), by skipping to the next one."""
        cdef Py_ssize_t dim = self.dim, at
        cdef double best, y, reach, place = -1.0
        while rate > 0:
            place += 1.0 + floor(-log(1.0 - uniform(self.random)) / rate)
            if not place < self.size * dim:
                return
            at = <Py_ssize_t>place
            best, reach = self.search.best[at % dim], uniform(self.random)
            y = best + (2.0 * uniform(self.random) - 1.0) * reach * fabs(best - self.aims[at])
            if at >= dim:
                y = 0.5 * uniform(self.random) * (y + self.aims[at - dim])
            self.aims[at] = y
