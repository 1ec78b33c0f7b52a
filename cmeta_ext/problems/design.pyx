"""An engineering design problem as a native function with constraints."""

cimport numpy as cnp

from cmeta_ext.engine.objective cimport Objective, as_points
from cmeta_ext.engine.outputs cimport INEQUALITY, Outputs
from cmeta_ext.engine.violation cimport Violation, add_inequality
from cmeta_ext.kernels.buffers cimport data
from cmeta_ext.kernels.functions cimport engineering

import numpy as np

cnp.import_array()

cdef enum:
    MOST_CONSTRAINTS = 16

ctypedef double (*Model)(const double* x, double* g) noexcept nogil


cdef class Design(Objective):
    """It has no state, so it is its own objective, and threads may share it."""

    cdef Model model
    cdef Py_ssize_t constraint_count

    def __call__(self, x):
        values = self.outcomes(as_points(x, self.dim))[0]
        return values if np.ndim(x) == 2 else float(values[0])

    def constraints(self, x):
        x = as_points(x, self.dim)
        table = np.empty((*x.shape[:-1], self.constraint_count))
        cdef Py_ssize_t i
        for i in range(x.size // self.dim):
            self.model(data(x) + i * self.dim, data(table) + i * self.constraint_count)
        return table

    def objective(self):
        return self

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values, Violation* violations,
        Outputs outputs,
    ) except -1 nogil:
        cdef double g[MOST_CONSTRAINTS]
        cdef Py_ssize_t i, k
        for i in range(count):
            values[i] = self.model(points + i * self.dim, g)
            violations[i] = Violation(0.0, 0.0)
            for k in range(self.constraint_count):
                add_inequality(violations + i, g[k])
                if outputs is not None:
                    outputs.append(i, g[k], INEQUALITY)
        return 0


cdef Design design(Model model, Py_ssize_t dim, Py_ssize_t constraint_count):
    cdef Design made = Design()
    made.model, made.dim, made.constraint_count = model, dim, constraint_count
    made.is_native = True
    made.rows_per_call = made.rows_per_look = 1024
    return made


DESIGNS = {
    "spring": design(engineering.spring, 3, 4),
    "pressure_vessel": design(engineering.pressure_vessel, 4, 4),
    "welded_beam": design(engineering.welded_beam, 4, 7),
    "welded_beam_j4": design(engineering.welded_beam_j4, 4, 7),
    "rolling_bearing": design(engineering.rolling_bearing, 10, 9),
    "gear_train": design(engineering.gear_train, 4, 0),
    "speed_reducer": design(engineering.speed_reducer, 7, 11),
    "cantilever_beam": design(engineering.cantilever_beam, 5, 1),
    "i_beam": design(engineering.i_beam, 4, 2),
    "piston_lever": design(engineering.piston_lever, 4, 4),
}
