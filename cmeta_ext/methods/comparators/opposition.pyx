"""The sine cosine step with opposition, differential evolution or a chaotic weight."""

from cmeta_ext.engine.cost cimport Cost, better
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport SIN_TURNS
from cmeta_ext.methods.chaos cimport tent
from cmeta_ext.methods.swarm cimport Elite, Swarm

from cmeta_ext.options import choice, real, whole


cdef class Hybrid(Swarm):
    options = {
        "population": whole(30, "members"),
        "a": real(2.0, "the first value of the amplitude r1", 0.0),
    }
    presets = {"asca": {}}

    cdef double a

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.a = settings["a"]

    cdef inline double amplitude(self) noexcept nogil:
        return self.a * (1.0 - self.progress())

    cdef inline void sca_step(self, Py_ssize_t i, double* y) noexcept nogil:
        if i == 0:  # a batch is all the members, and the kernel is fastest on them all at once
            kernels.sca_step(
                self.positions, self.search.best, self.amplitude(), self.random,
                y, self.size, self.dim,
            )


cdef class Opposing(Hybrid):
    """In an opposition step each member gets a twin, and the better half of them all survives."""

    cdef Elite survivors
    cdef double* twice_centre

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.survivors = self.parts["survivors"] = Elite(self.ledger, self.size, self.dim)
        self.twice_centre = self.doubles(None, self.dim)
        self.add(self.twice_centre, self.box.lower, 1.0, self.box.upper)

    cdef bint opposes(self) noexcept nogil:
        return True

    cdef void advance(self, Py_ssize_t i, double* y) noexcept nogil:
        """The move outside opposition steps."""
        self.sca_step(i, y)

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


cdef class Obsca(Opposing):
    title = "Opposition-based sine cosine algorithm"
    reference = (
        "Abd Elaziz, Oliva and Xiong, An Improved Opposition-Based Sine Cosine Algorithm for "
        "Global Optimization, 2017"
    )
    biased = True

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases = 2

    cdef bint opposes(self) noexcept nogil:
        return self.phase == 0


cdef class MSca(Opposing):
    title = "Self-adaptive sine cosine algorithm with opposition"
    reference = (
        "Gupta and Deep, A Hybrid Self-Adaptive Sine Cosine Algorithm with Opposition Based "
        "Learning, 2019"
    )
    biased = True
    options = Hybrid.options | {
        "jumping_rate": real(0.1, "the chance that a generation is an opposition step", 0.0, 1.0)
    }
    remembers = (*Swarm.remembers, "jumps")

    cdef double jumping_rate
    cdef public bint jumps

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.jumping_rate = settings["jumping_rate"]

    cdef void begin_generation(self) noexcept nogil:
        self.jumps = uniform(self.random) < self.jumping_rate

    cdef bint opposes(self) noexcept nogil:
        return self.jumps

    cdef void advance(self, Py_ssize_t i, double* y) noexcept nogil:
        self.sca_step(i, y)
        self.random_pull(y, y, 0.0, 1.0, self.search.best, self.position(i))


cdef enum:
    SINE_COSINE, EVOLUTION


cdef class Scade(Hybrid):
    title = "Sine cosine algorithm with differential evolution"
    reference = (
        "Nenavath and Jatoth, Hybridizing Sine Cosine Algorithm with Differential Evolution for "
        "Global Optimization and Object Tracking, 2018"
    )
    biased = True
    options = Hybrid.options | {
        "population": whole(30, "members", 4),
        "crossover": real(0.8, "the crossover rate", 0.0, 1.0),
        "donors": choice("whole", "first_coordinate", meaning="what is read of the three donors"),
    }
    presets = {"asca": {"donors": "first_coordinate"}}

    cdef double crossover
    cdef bint reads_first_coordinate

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases, self.crossover = 2, settings["crossover"]
        self.reads_first_coordinate = settings["donors"] == "first_coordinate"

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        if self.phase == SINE_COSINE:
            self.sca_step(i, y)
            return
        cdef Py_ssize_t donors[3]
        self.pick_others(i, donors)
        cdef const double* base = self.position(donors[0])
        cdef const double* a = self.position(donors[1])
        cdef const double* b = self.position(donors[2])
        cdef double gap = a[0] - b[0]
        if self.reads_first_coordinate:
            self.add(y, self.origin, base[0], self.ones)
            self.random_pull(y, y, 0.2 * gap, 0.8 * gap, self.ones, self.origin)
        else:
            self.random_pull(y, base, 0.2, 0.8, a, b)
        self.cross(y, self.position(i), self.crossover)

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        if self.phase == SINE_COSINE or better(cost, self.costs[i]):
            self.place(i, y, cost)


cdef class Cesca(Hybrid):
    title = "Chaos-enhanced sine cosine algorithm"
    reference = (
        "Lin, Wu, Heidari, Xu, Chen, Geng, Li and Li, Predicting Intentions of Students for "
        "Master Programs Using a Chaos-Induced Sine Cosine-Based Fuzzy K-Nearest Neighbor "
        "Classifier, 2019"
    )
    biased = True
    options = Hybrid.options | {
        "chaos_start": real(None, "the first term of the tent map; None draws it", 0.0, 1.0)
    }
    # From 0.7 the map reaches 1, and rounding then sends it off to minus infinity.
    presets = {"asca": {"chaos_start": 0.7}}
    remembers = (*Swarm.remembers, "chaos")

    cdef public double chaos

    def __init__(self, search, settings):
        super().__init__(search, settings)
        start = settings["chaos_start"]
        self.chaos = uniform(self.random) if start is None else start

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        cdef const double* x = self.position(i)
        kernels.elementary(SIN_TURNS, self.uniforms(), NULL, y, self.dim)
        kernels.stride(y, self.dim, x, self.amplitude(), y, self.chaos, self.search.best, x)

    cdef void end_phase(self) noexcept nogil:
        self.chaos = max(tent(self.chaos), -1e100)  # the saved state stays finite
