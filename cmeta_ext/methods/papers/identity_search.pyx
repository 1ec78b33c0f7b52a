"""Adolescent identity search, and its variant FCBAISA.

Bogar and Beyhan, Adolescent Identity Search Algorithm (AISA): A Novel Metaheuristic Approach for
Solving Optimization Problems, 2020.

Wang, Liu and He, Adolescent Identity Search Algorithm Based on Fast Search and Balance Optimization
for Numerical and Engineering Design Problems, 2022. The numbers of equations are this paper's.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, isfinite, sqrt
from libc.string cimport memset

from cmeta_ext.engine.cost cimport Cost, better, finite_values, index_of_best
from cmeta_ext.engine.method cimport Method
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.random cimport index_below, index_other_than, normal, uniform
from cmeta_ext.kernels.regression cimport chebyshev_features, lse, lse_scratch_size
from cmeta_ext.kernels.rlse cimport RLSE

from cmeta_ext.options import choice, real, whole


cdef class IdentitySearch(Method):
    """What both share: greedy selection, and the Chebyshev network that assembles x*."""

    biased = True
    options = {
        "population": whole(30, "members", 2),
        "degree": whole(3, "the highest Chebyshev degree of the model"),
        "ridge": real(1.0, "the fit's pull towards its previous weights", 0.0, exclusive=True),
    }
    # Eq. 6 inverts a singular matrix. So small a ridge stands in for the pseudo-inverse.
    presets = {"published": {}, "general": {"ridge": 1e-8}, "printed": {"ridge": 1e-8}}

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

    cdef bint update_weights(self) noexcept nogil:
        """Eq. 6 from zero weights, and Eq. 24 from others. False if the numbers overflow."""
        return lse(
            self.features, self.values, self.size, self.degree * self.dim, self.ridge,
            self.weights, self.scratch,
        )

    cdef void fit_model(self) noexcept nogil:
        """Update the weights from the population, and assemble x*."""
        cdef Py_ssize_t dim = self.dim, columns = self.degree * dim, i, j
        cdef const double* lower = self.box.lower
        cdef const double* scales = self.scales
        cdef const double* x
        cdef double* z = self.row
        for i in range(self.size):
            x = self.position(i)
            for j in range(dim):
                z[j] = (x[j] - lower[j]) * scales[j] - (1.0 if scales[j] != 0 else 0.0)  # Eq. 3
            chebyshev_features(z, dim, self.degree, self.features + i * columns)  # Eqs. 2, 5
        finite_values(self.costs, self.size, self.values)
        if not self.update_weights():
            self.forget_weights()
        if self.degree == 3:  # as a constant it unrolls
            self.assemble(3)
        else:
            self.assemble(self.degree)

    cdef inline void assemble(self, Py_ssize_t degree) noexcept nogil:
        """Eqs. 7 to 9: each coordinate of x* is from the member whose part of the fit is lowest."""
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
        """u of Eq. 13: one number from anywhere in the population, for every coordinate."""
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
        "estimator": choice(
            "lse", "rlse", meaning="fit the present population, or recursively all so far"
        ),
        "bounce": choice(
            "batch", "model", meaning="evaluate a batch of such points, or use one in place of x*"
        ),
        "layers": choice(
            "generations", "thirds", meaning="a generation for each move, or a third of the budget"
        ),
    }
    presets = IdentitySearch.presets | {
        "printed": {"degree": 30, "estimator": "rlse", "bounce": "model"}
    }
    remembers = ("layer", "stall", "bouncing")

    cdef Py_ssize_t stall_limit
    cdef bint bounces_model, in_thirds
    cdef RLSE estimator  # None with "lse"
    cdef public Py_ssize_t layer, stall
    cdef public bint bouncing  # a bounce is due

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.stall_limit = settings["stall_limit"]
        self.bounces_model = settings["bounce"] == "model"
        self.in_thirds = settings["layers"] == "thirds"
        if settings["estimator"] == "rlse":
            columns = settings["degree"] * self.dim
            self.ledger.add(8 * columns * (columns + 3))
            self.estimator = RLSE(columns, min(1.0 / self.ridge, DBL_MAX))
            # Without forgetting, the factor is all of the estimator's state.
            self.saved_arrays["factor"] = self.estimator.factor_array

    cdef bint update_weights(self) noexcept nogil:
        """With "rlse", G of Eq. 22 grows with each fit. The first is Eq. 23, the rest Eq. 24."""
        cdef Py_ssize_t columns = self.degree * self.dim, i
        if self.estimator is None:
            return IdentitySearch.update_weights(self)
        for i in range(self.size):
            self.estimator.update_row(self.features + i * columns, self.values[i])
        self.estimator.solve(self.weights)
        for i in range(columns):
            if not isfinite(self.weights[i]):
                self.restart_estimator()
                return False
        return True

    cdef void restart_estimator(self) noexcept nogil:
        """`RLSE.restart` from zero weights, without the GIL."""
        cdef Py_ssize_t columns = self.estimator.n_features, i
        memset(self.estimator.factor, 0, columns * (columns + 1) * sizeof(double))
        for i in range(columns):
            self.estimator.factor[i * (columns + 2)] = 1.0 / sqrt(self.estimator.p0)

    cdef Py_ssize_t propose(self, double* batch) noexcept nogil:
        cdef Py_ssize_t best = index_of_best(self.costs, self.size)
        if self.in_thirds:
            self.layer = min(<Py_ssize_t>(3.0 * self.progress()), 2)
        if self.bouncing and not self.bounces_model:
            self.bounce(batch, self.size, self.position(best))
        elif self.layer == 0:
            self.fit_model()
            if self.bouncing:
                self.bounce(self.ideal, 1, self.position(best))
                self.bouncing = False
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

    cdef void bounce(self, double* out, Py_ssize_t count, const double* g) noexcept nogil:  # Eq. 26
        cdef Py_ssize_t i, a, b
        cdef double r
        for i in range(count):
            a = index_below(self.random, self.size)
            b = index_other_than(self.random, self.size, a)
            r = uniform(self.random)
            kernels.move(
                out + i * self.dim, self.dim, r, g, (1.0 - r) * uniform(self.random),
                self.position(a), self.position(b),
            )

    cdef bint absorb(self, const double* batch, const Cost* costs, Py_ssize_t count) noexcept nogil:
        cdef Cost old_best = self.costs[index_of_best(self.costs, self.size)]
        self.select(batch, costs)
        if self.bouncing and not self.bounces_model:
            self.bouncing = False
            return True
        self.layer = (self.layer + 1) % 3
        self.stall = 0 if better(costs[index_of_best(costs, count)], old_best) else self.stall + 1
        if 0 < self.stall_limit <= self.stall:
            self.stall, self.bouncing = 0, True
        return self.bounces_model or not self.bouncing
