"""Mine blast algorithm.

Sadollah, Bahreininejad, Eskandar and Hamdi, Mine Blast Algorithm: A New Population Based Algorithm
for Solving Constrained Engineering Optimization Problems, 2013.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport M_PI, cos, fabs, pow, sqrt
from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, finite_values
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.table cimport EXP
from cmeta_ext.methods.swarm cimport Swarm

from cmeta_ext.options import flag, whole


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
