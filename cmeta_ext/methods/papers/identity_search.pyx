"""Adolescent identity search, and its variant FCBAISA. Equations are those of Wang et al."""

from libc.math cimport INFINITY
from libc.string cimport memset

from cmeta_ext.engine.cost cimport Cost, better, finite_values, index_of_best
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, normal, uniform
from cmeta_ext.kernels.regression cimport chebyshev_features, lse, lse_scratch_size

from cmeta_ext.options import real, whole


cdef class IdentitySearch(Method):
    """What both share: greedy selection, and the Chebyshev network that assembles x*."""

    biased = True
    options = {
        "population": whole(30, "members", 2),
        "degree": whole(3, "the highest Chebyshev degree of the model"),
        "ridge": real(1.0, "the fit's pull towards its previous weights", 0.0, exclusive=True),
    }
    presets = {"published": {}, "general": {"ridge": 1e-8}}

    cdef Py_ssize_t degree
    cdef double ridge
    cdef double* weights
    cdef double* ideal  # x*
    cdef double* features
    cdef double* values
    cdef double* scratch
    cdef double* scales
    cdef double* row

    def __init__(self, search, settings):
        super().__init__(search)
        self.reserve(settings["population"], settings["population"])
        self.degree, self.ridge = settings["degree"], settings["ridge"]
        self.features = self.doubles(None, self.size, settings["degree"] * self.dim)
        self.weights = self.doubles("weights", self.degree * self.dim)
        self.ideal = self.doubles("ideal", self.dim)
        self.values = self.doubles(None, self.size)
        self.scratch = self.doubles(None, lse_scratch_size(self.size, self.degree * self.dim))
        self.row = self.doubles(None, self.dim)
        self.scales = self.doubles(None, self.dim)
        for j in range(self.dim):
            if self.box.upper[j] > self.box.lower[j]:
                self.scales[j] = 2.0 / (self.box.upper[j] - self.box.lower[j])

    cdef void forget_weights(self) noexcept nogil:
        memset(self.weights, 0, self.degree * self.dim * sizeof(double))

    cdef void fit_model(self) noexcept nogil:
        """Update the weights from the population (Eqs. 6 and 24), and assemble x*."""
        cdef Py_ssize_t dim = self.dim, columns = self.degree * dim, i, j
        cdef const double* lower = self.box.lower
        cdef const double* scales = self.scales
        cdef const double* x
        cdef double* z = self.row
        for i in range(self.size):
            x = self.position(i)
            for j in range(dim):
                z[j] = (x[j] - lower[j]) * scales[j] - (1.0 if scales[j] != 0 else 0.0)
            chebyshev_features(z, dim, self.degree, self.features + i * columns)
        finite_values(self.costs, self.size, self.values)
        if not lse(
            self.features, self.values, self.size, columns, self.ridge, self.weights, self.scratch
        ):
            self.forget_weights()
        if self.degree == 3:  # as a constant it unrolls
            self.assemble(3)
        else:
            self.assemble(self.degree)

    cdef inline void assemble(self, Py_ssize_t degree) noexcept nogil:
        """Take each coordinate of x* from the member whose part of the model is lowest."""
        cdef Py_ssize_t dim = self.dim, i, j, k, chosen
        cdef double part, lowest
        for j in range(dim):
            chosen, lowest = 0, INFINITY
            for i in range(self.size):
                part = 0.0
                for k in range(j * degree, (j + 1) * degree):
                    part += self.weights[k] * self.features[i * dim * degree + k]
                chosen = i if part < lowest else chosen
                lowest = min(part, lowest)
            self.ideal[j] = self.positions[chosen * dim + j]

    cdef inline const double* role_model(self, Py_ssize_t best) noexcept nogil:
        """x_p: any member but the best."""
        return self.position(index_other_than(self.random, self.size, best))

    cdef inline double trait(self) noexcept nogil:
        """u: one number from anywhere in the population, for every coordinate of a move."""
        return self.positions[index_below(self.random, self.size * self.dim)]

    cdef bint select(self, const double* batch, const Cost* costs) noexcept nogil:
        """Keep the better candidates. Returns whether there were any."""
        cdef bint changed = False
        cdef Py_ssize_t i
        for i in range(self.size):
            if better(costs[i], self.costs[i]):
                self.place(i, batch + i * self.dim, costs[i])
                changed = True
        return changed


cdef class Aisa(IdentitySearch):
    title = "Adolescent identity search algorithm"
    reference = (
        "Bogar and Beyhan, Adolescent Identity Search Algorithm (AISA): A Novel Metaheuristic "
        "Approach for Solving Optimization Problems, 2020"
    )
    remembers = ("model_is_current",)

    cdef public bint model_is_current

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t dim = self.dim, best = index_of_best(self.costs, self.size), i, j, move
        cdef const double* x
        cdef double* y
        cdef double r, u
        if not self.model_is_current:
            self.forget_weights()
            self.fit_model()
        for i in range(self.size):
            x, y = self.position(i), batch + i * dim
            move = index_below(self.random, 3)
            r = uniform(self.random)
            if move == 0:  # Eq. 10
                kernels.move(y, dim, 1.0, x, r, self.ideal, x)
            elif move == 1:  # Eq. 11
                kernels.move(y, dim, 1.0, x, r, self.position(best), self.role_model(best))
            else:  # Eq. 12
                u = self.trait()
                kernels.uniforms(self.random, y, dim)
                for j in range(dim):
                    y[j] = x[j] - y[j] * (x[j] - u)
        kernels.redraw(self.box, self.random, batch, self.size)
        return self.size

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        self.model_is_current = not self.select(batch, costs)
        return True


cdef class Fcbaisa(IdentitySearch):
    """Makes the three moves in turn, and bounces when the best value stalls."""

    title = "Adolescent identity search with fast search and balance optimization"
    reference = (
        "Wang, Liu and He, Adolescent Identity Search Algorithm Based on Fast Search and Balance "
        "Optimization for Numerical and Engineering Design Problems, 2022"
    )
    options = IdentitySearch.options | {
        "ridge": IdentitySearch.options["ridge"].defaulting_to(1e-8),
        "stall_limit": whole(20, "generations without a better best before a bounce; 0: never", 0),
    }
    remembers = ("layer", "stall", "bouncing")

    cdef Py_ssize_t stall_limit
    cdef public Py_ssize_t layer, stall
    cdef public bint bouncing

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.stall_limit = settings["stall_limit"]

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t best = index_of_best(self.costs, self.size)
        if self.bouncing:
            self.bounce(batch, self.position(best))
        elif self.layer == 0:
            self.fit_model()
            self.quick_search(batch, self.position(best))
        elif self.layer == 1:
            self.follow_role_models(batch, best)
        else:
            self.adopt_traits(batch)
        kernels.redraw(self.box, self.random, batch, self.size)
        return self.size

    cdef void quick_search(self, double* batch, const double* g) noexcept nogil:  # Eqs. 14, 15
        cdef const double* ideal = self.ideal
        cdef const double* x
        cdef double* y
        cdef double n2_r, n3
        cdef Py_ssize_t i, j
        kernels.normals(self.random, batch, self.size * self.dim)
        for i in range(self.size):
            x, y = self.position(i), batch + i * self.dim
            n2_r = normal(self.random)
            n2_r *= uniform(self.random)
            n3 = normal(self.random)
            for j in range(self.dim):
                y[j] = x[j] - n2_r * ((x[j] - ideal[j]) - n3 * y[j] * (g[j] - x[j]))

    cdef void follow_role_models(self, double* batch, Py_ssize_t best) noexcept nogil:  # Eq. 16
        cdef double n
        cdef Py_ssize_t i
        for i in range(self.size):
            n = normal(self.random)
            kernels.move(
                batch + i * self.dim, self.dim, 1.0, self.position(i), n,
                self.position(best), self.role_model(best),
            )

    cdef void adopt_traits(self, double* batch) noexcept nogil:  # Eq. 17
        cdef const double* x
        cdef double n, u
        cdef Py_ssize_t dim = self.dim, i, j
        for i in range(self.size):
            x, n = self.position(i), normal(self.random)
            u = self.trait()
            for j in range(dim):
                batch[i * dim + j] = x[j] - n * (x[j] - u)

    cdef void bounce(self, double* batch, const double* g) noexcept nogil:  # Eq. 26
        cdef Py_ssize_t i, a, b
        cdef double r
        for i in range(self.size):
            a = index_below(self.random, self.size)
            b = index_other_than(self.random, self.size, a)
            r = uniform(self.random)
            kernels.move(
                batch + i * self.dim, self.dim, r, g, (1.0 - r) * uniform(self.random),
                self.position(a), self.position(b),
            )

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Cost old_best = self.costs[index_of_best(self.costs, self.size)]
        self.select(batch, costs)
        if self.bouncing:
            self.bouncing = False
            return True
        self.layer = (self.layer + 1) % 3
        self.stall = 0 if better(costs[index_of_best(costs, count)], old_best) else self.stall + 1
        if 0 < self.stall_limit <= self.stall:
            self.stall, self.bouncing = 0, True
        return not self.bouncing
