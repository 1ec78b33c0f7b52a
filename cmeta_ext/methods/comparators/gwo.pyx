"""Grey wolf optimiser.

Mirjalili, Mirjalili and Lewis, Grey Wolf Optimizer, 2014.
"""

from cmeta_ext.engine.cost cimport Cost, better, no_worse

from cmeta_ext.options import real, whole


cdef class Gwo(Swarm):
    title = "Grey wolf optimiser"
    reference = "Mirjalili, Mirjalili and Lewis, Grey Wolf Optimizer, 2014"
    biased = True
    options = {
        "population": whole(30, "wolves", LEADERS),
        "a": real(2.0, "the first value of the amplitude, which falls to 0", 0.0),
    }
    presets = {"asca": {}, "fsssa": {"population": 50}}

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.a = settings["a"]
        self.leaders = self.doubles("leaders", LEADERS, self.dim)
        self.leader_costs = self.cost_array("leader_costs", LEADERS)

    cdef void start(self) noexcept nogil:
        self.elect_leaders()

    cdef void elect_leaders(self) noexcept nogil:
        cdef Py_ssize_t top[LEADERS]
        cdef Py_ssize_t k
        self.pick_best(top)
        for k in range(LEADERS):
            self.appoint(k, self.position(top[k]), self.costs[top[k]])

    cdef void move(self, Py_ssize_t i, double* y) noexcept nogil:
        self.hunt(i, 2.0, y)  # Eqs. 3.3 to 3.7

    cdef void settle(self, Py_ssize_t i, const double* y, Cost cost) noexcept nogil:
        """A wolf replaces the first leader that it beats. That one is dropped, not demoted."""
        cdef Py_ssize_t k
        self.place(i, y, cost)
        for k in range(LEADERS):
            if no_worse(cost, self.leader_costs[k]):
                if better(cost, self.leader_costs[k]):
                    self.appoint(k, y, cost)
                return
