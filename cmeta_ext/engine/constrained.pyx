"""Constraints that are Python functions, or that the caller has evaluated."""

cimport numpy as cnp
from libc.math cimport INFINITY, isnan
from libc.string cimport memcpy

from cmeta_ext.engine.objective cimport Objective
from cmeta_ext.engine.outputs cimport EQUALITY, INEQUALITY, Outputs
from cmeta_ext.engine.violation cimport Violation, add_equality, add_inequality
from cmeta_ext.kernels.buffers cimport data, is_plain_doubles

import numpy as np

from cmeta_ext.checks import as_floats

cnp.import_array()


cdef class ConstrainedObjective(Objective):
    """Another objective, and constraints ``lower <= fun(x, *args) <= upper``.

    Each constraint is a tuple (name, fun, args, lower, upper), where the limits
    are arrays of one length: 1, or that of the values.
    """

    cdef Objective inner
    cdef list constraints
    cdef double tolerance

    def __init__(self, Objective inner not None, constraints, double tolerance):
        self.inner, self.constraints, self.tolerance = inner, list(constraints), tolerance
        self.dim = inner.dim
        self.rows_per_call = 1 if inner.is_native else inner.rows_per_call
        self.rows_per_look = 1

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values, Violation* violations,
        Outputs outputs,
    ) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(count):
            violations[i] = Violation(0.0, 0.0)
        self.inner.evaluate(points, count, values, violations, outputs)
        with gil:
            for i in range(count):
                self.measure(points + i * self.dim, violations + i, outputs, i)
        return 0

    cdef int measure(
        self, const double* point, Violation* violation, Outputs outputs, Py_ssize_t i
    ) except -1:
        cdef cnp.npy_intp dim = self.dim
        for name, fun, args, lower, upper in self.constraints:
            x = cnp.PyArray_SimpleNew(1, &dim, cnp.NPY_DOUBLE)
            memcpy(data(x), point, dim * sizeof(double))
            values = fun(x, *args)
            if not is_plain_doubles(values):
                values = as_numbers(name, values)
            if len(lower) not in (1, cnp.PyArray_SIZE(values)):
                raise ValueError(
                    f"{name} returned {values.size} values, but has limits for {len(lower)}"
                )
            add_all(
                violation, data(values), cnp.PyArray_SIZE(values), data(lower), data(upper),
                len(lower) > 1, self.tolerance,
            )
            if outputs is not None:
                append_all(
                    outputs, i, data(values), cnp.PyArray_SIZE(values), data(lower), data(upper),
                    len(lower) > 1,
                )
        return 0


cdef as_numbers(str name, returned):
    if isinstance(returned, float):
        return np.array(returned)
    # True would count as 1, and so as a violation: the opposite of what was meant.
    values = as_floats(f"what {name} returns", returned)
    if np.asarray(returned).dtype == np.bool_:
        raise TypeError(
            f"{name} returned {returned!r}; it must return numbers that measure the distance "
            "from its limit, such as x[0] - 1 for x[0] <= 1"
        )
    return values


cdef void add_all(
    Violation* violation, const double* values, Py_ssize_t count, const double* lower,
    const double* upper, Py_ssize_t limit_step, double tolerance,
) noexcept:
    cdef Py_ssize_t k
    cdef double low, high
    for k in range(count):
        low, high = lower[k * limit_step], upper[k * limit_step]
        if low == high:
            add_equality(violation, values[k] - low, tolerance)
        elif values[k] < low:
            add_inequality(violation, low - values[k])
        elif values[k] > high or isnan(values[k]):
            add_inequality(violation, values[k] - high)


cdef int append_all(
    Outputs outputs, Py_ssize_t i, const double* values, Py_ssize_t count, const double* lower,
    const double* upper, Py_ssize_t limit_step,
) except -1:
    """A column for an equality, and else one for each finite limit, the lower one first."""
    cdef Py_ssize_t k
    cdef double low, high
    for k in range(count):
        low, high = lower[k * limit_step], upper[k * limit_step]
        if low == high:
            outputs.append(i, values[k] - low, EQUALITY)
            continue
        if low > -INFINITY:
            outputs.append(i, low - values[k], INEQUALITY)
        if high < INFINITY:
            outputs.append(i, values[k] - high, INEQUALITY)
    return 0


def violations_of(table, equalities, double tolerance):
    """The violation of each row of a contiguous table of constraint values."""
    cdef Py_ssize_t rows = table.shape[0], columns = table.shape[1], i
    lower, upper, violations = np.full(columns, -INFINITY), np.zeros(columns), np.zeros((rows, 2))
    lower[equalities] = 0.0
    for i in range(rows):
        add_all(
            <Violation*>data(violations) + i, data(table) + i * columns, columns,
            data(lower), data(upper), 1, tolerance,
        )
    return violations
