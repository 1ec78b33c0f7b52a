"""Methods after flowing and flying matter: the water cycle, a mine blast and stones on a ramp."""

from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, cos, exp, fabs, pow, sin, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, better, finite_values
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport EXP
from cmeta_ext.methods.swarm cimport ALWAYS, Elite, Swarm, standings

from cmeta_ext.methods.swarm import BATCH
from cmeta_ext.options import choice, flag, real, whole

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
        standings(self.costs, outlets + 1, flows)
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
            kernels.scatter(self.box, self.random, y, 1)
            x = y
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

    def is_sound(self, bint is_running, Py_ssize_t pending):
        return (
            super().is_sound(is_running, pending)
            and self.all_below("outlets", self.first_stream)
        )


cdef class MineBlast(Swarm):
    """The best point is the mine, and the members are the pieces that it throws."""

    title = "Mine blast algorithm"
    reference = (
        "Sadollah, Bahreininejad, Eskandar and Hamdi, Mine Blast Algorithm: A New Population Based "
        "Algorithm for Solving Constrained Engineering Optimization Problems, 2013"
    )
    biased = True
    best_effort = True
    options = {
        "population": whole(50, "pieces of shrapnel"),
        "exploration": whole(10, "the first generations, in which the radii vary at random", 0),
        "damping": flag(True, "scale the mine as Eq. 3 does, which draws it to the origin"),
    }
    presets = {"general": {"damping": False}}
    remembers = (*Swarm.remembers, "last_progress", "shrinkage")

    cdef int64_t exploration
    cdef bint damps
    cdef public double last_progress, shrinkage
    cdef double* radii
    cdef double* exponents  # of Eq. 3, from each piece's last throw
    cdef double* mine
    cdef Cost* mine_cost

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.exploration, self.damps = settings["exploration"], settings["damping"]
        self.radii = self.doubles("radii", self.size, self.dim)
        self.exponents = self.doubles("exponents", self.size, self.dim)
        self.mine = self.doubles("mine", self.dim)
        self.mine_cost = self.cost_array("mine_cost", 1)

    cdef void start(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.copy(self.radii + i * self.dim, self.ranges)

    cdef void begin_generation(self) noexcept nogil:
        cdef double now = self.progress(), before = self.last_progress
        self.copy(self.mine, self.search.best)
        self.mine_cost[0] = self.search.best_cost[0]
        # Eq. 9's exp(-t / alpha), with the alpha that ends the run at the rounding level.
        self.shrinkage = pow(DBL_EPSILON, now * now - before * before)
        self.last_progress = now

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, j
        cdef double* radius = self.radii + i * dim
        cdef double direction = cos(2.0 * M_PI * (i + 1) / self.size)
        cdef const double* n
        kernels.elementary(EXP, self.exponents + i * dim, NULL, y, dim)
        kernels.pull(y, dim, self.origin, 1.0, y, self.mine, self.origin)  # Eq. 3
        if self.generation < self.exploration:  # Eqs. 7 and 8
            n = self.normals()
            for j in range(dim):
                radius[j] *= n[j] * n[j]
            self.add(y, y, direction, radius)
        else:  # Eq. 4
            self.random_pull(y, y, 0.0, direction, radius, self.origin)
            self.add(radius, self.origin, self.shrinkage, radius)
        if not kernels.contains(self.box, y):
            self.add(radius, self.origin, self.shrinkage, radius)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        self.place(i, y, cost)
        if not self.damps:
            return
        cdef Cost pair[2]
        cdef double values[2]
        pair[0], pair[1] = cost, self.mine_cost[0]
        finite_values(pair, 2, values)
        cdef const double* mine = self.mine
        cdef double* exponents = self.exponents + i * self.dim
        cdef double rise = fabs(values[0] - values[1]), run, ratio
        cdef Py_ssize_t j
        for j in range(self.dim):  # the slope over the distance: Eqs. 5 and 6
            run = fabs(y[j] - mine[j])
            ratio = sqrt(rise / (run * sqrt(run * run + rise * rise)))
            # NaN is a throw that changed nothing. The cap keeps exp clear of subnormals.
            exponents[j] = -min(ratio, 300.0) if ratio == ratio else 0.0


cdef double GRAVITY = 9.8


cdef class Gpc(Swarm):
    title = "Giza pyramids construction"
    reference = (
        "Harifi, Mohammadzadeh, Khalilian and Ebrahimnejad, Giza Pyramids Construction: An "
        "Ancient-Inspired Metaheuristic Algorithm for Optimization, 2021"
    )
    biased = True
    options = {
        "population": whole(20, "workers"),
        "angle": real(14.0, "the slope of the ramp, in degrees", 0.0, 90.0, exclusive=True),
        "substitution": real(0.5, "the crossover rate", 0.0, 1.0),
        "rule": choice("product", "sum", meaning="how the worker's move joins the stone's"),
    }
    presets = {"fsasca": {}, "general": {"rule": "sum"}}

    cdef double sine, cosine, substitution
    cdef bint multiplies
    cdef Elite survivors

    def __init__(self, search, settings):
        super().__init__(search, settings)
        cdef double angle = settings["angle"] * M_PI / 180.0
        self.sine, self.cosine = sin(angle), cos(angle)
        self.substitution, self.multiplies = settings["substitution"], settings["rule"] == "product"
        self.survivors = self.parts["survivors"] = Elite(self.ledger, self.size, self.dim)

    cdef void start(self) noexcept nogil:
        self.survivors.fill(self.positions, self.costs)

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        cdef double speed = uniform(self.random), friction = 1.0 + 9.0 * uniform(self.random)
        cdef double height = speed * speed / (2.0 * GRAVITY)
        cdef double stone = height / (self.sine + friction * self.cosine)
        cdef double worker = 0.5 * height / self.sine
        self.add(y, x, stone, self.ones)
        if self.multiplies:
            kernels.pull(y, self.dim, self.origin, worker, self.ranges, y, self.origin)
            self.random_pull(y, self.origin, -1.0, 1.0, y, self.origin)
        else:
            self.random_pull(y, y, -worker, worker, self.ranges, self.origin)
        self.cross(y, x, self.substitution)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        self.survivors.offer(i, y, cost)

    cdef void end_phase(self) noexcept nogil:
        self.survivors.merge()
        self.survivors.copy_to(self.positions, self.costs)
