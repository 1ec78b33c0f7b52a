"""A benchmark function, laid out for the kernels."""

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uintptr_t
from libc.stdlib cimport free, malloc

from cmeta_ext.engine.objective cimport Objective, as_points
from cmeta_ext.engine.outputs cimport Outputs
from cmeta_ext.engine.violation cimport Violation
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.table cimport (
    PANEL_ROWS, WIDEST, Component, Landscape, Panel, Single, Term,
)

import numpy as np

from cmeta_ext.kernels.dispatch import formula_index

cnp.import_array()

cdef enum:
    ALIGNMENT = 64
    NUMBERS_PER_LOOK = 16384  # coordinates evaluated between two looks at the clock or signals
    NUMBERS_PER_SLICE = 262144


cdef class Function:
    """Evaluates the components of `plans.py`. Immutable, so threads may share it."""

    cdef Landscape landscape
    cdef list arrays  # owns all that the landscape points to
    cdef size_t scratch_size

    def __init__(self, Py_ssize_t dim, components, double bias=0.0, noise_key=None):
        self.arrays = []
        self.landscape.dim = dim
        self.landscape.bias = bias
        self.landscape.noisy = noise_key is not None
        self.landscape.noise_key = noise_key or 0
        self.landscape.n_components = len(components)
        self.landscape.components = <Component*>self.block(len(components) * sizeof(Component))
        for k, component in enumerate(components):
            self.lay_out(component, &self.landscape.components[k])
        longest_z = max([term.start + term.size for c in components for term in c.terms] + [dim])
        self.scratch_size = (2 * dim + longest_z) * WIDEST * sizeof(double) + ALIGNMENT

    cdef void* keep(self, values, dtype) except NULL:
        array = np.array(values, dtype=dtype, order="C")
        self.arrays.append(array)
        return cnp.PyArray_DATA(array)

    cdef void* block(self, size_t size) except NULL:
        return self.keep(np.zeros(size // 8 + 1), np.float64)

    cdef int64_t* offsets(self, indices) except NULL:
        return <int64_t*>self.keep(np.multiply(indices, sizeof(double)), np.int64)

    cdef int lay_out(self, plan, Component* component) except -1:
        cdef Py_ssize_t i
        component.sharpness, component.height, component.bias = (
            plan.sharpness, plan.height, plan.bias
        )
        component.n_terms = len(plan.terms)
        component.terms = <Term*>self.block(len(plan.terms) * sizeof(Term))
        for i, term in enumerate(plan.terms):
            component.terms[i] = Term(
                formula_index(term.formula), term.start, term.size,
                <double*>self.keep(term.constants, np.float64),
            )
        if plan.origin is None:
            return 0

        component.origin = <double*>self.keep(plan.origin, np.float64)
        panels, singles = plan.sparse_map(PANEL_ROWS)
        component.n_panels = len(panels)
        component.panels = <Panel*>self.block(len(panels) * sizeof(Panel))
        for i, (rows, columns, weights) in enumerate(panels):
            component.panels[i] = Panel(
                len(rows), len(columns), self.offsets(rows), self.offsets(columns),
                <double*>self.keep(weights.T, np.float64),
            )
        component.n_singles = len(singles)
        component.singles = <Single*>self.block(len(singles) * sizeof(Single))
        for i, (row, column, weight, offset) in enumerate(singles):
            component.singles[i] = Single(row, column, weight, offset)
        return 0

    def __call__(self, x):
        """The value at one point as a float, or at the rows of a matrix as an array."""
        x = as_points(x, self.landscape.dim)
        cdef const double* points = <double*>cnp.PyArray_DATA(x)
        cdef double value
        cdef void* scratch = malloc(self.scratch_size)
        if scratch == NULL:
            raise MemoryError
        try:
            if cnp.PyArray_NDIM(x) == 2:
                return self.evaluate_rows(points, cnp.PyArray_DIM(x, 0), aligned(scratch))
            kernels.evaluate(&self.landscape, points, 1, &value, aligned(scratch))
            return value
        finally:
            free(scratch)

    cdef evaluate_rows(self, const double* points, cnp.npy_intp rows, double* scratch):
        result = cnp.PyArray_SimpleNew(1, &rows, cnp.NPY_DOUBLE)
        cdef double* values = <double*>cnp.PyArray_DATA(result)
        cdef Py_ssize_t dim = self.landscape.dim, first = 0, count
        while first < rows:
            count = min(rows - first, whole_tiles(NUMBERS_PER_SLICE, dim))
            with nogil:
                kernels.evaluate(
                    &self.landscape, points + first * dim, count, values + first, scratch
                )
            first += count
            PyErr_CheckSignals()
        return result

    def constraints(self, x):
        return np.empty((*as_points(x, self.landscape.dim).shape[:-1], 0))

    def objective(self):
        """An objective with scratch space of its own, for one run."""
        return FunctionObjective(self)


cdef class FunctionObjective(Objective):
    cdef Function function
    cdef object memory
    cdef double* scratch

    def __init__(self, Function function not None):
        self.function = function
        self.dim = function.landscape.dim
        self.is_native = True
        self.rows_per_call = self.rows_per_look = whole_tiles(NUMBERS_PER_LOOK, self.dim)
        self.memory = np.empty(function.scratch_size, np.uint8)
        self.scratch = aligned(cnp.PyArray_DATA(self.memory))

    def repeat_map(self, Py_ssize_t times):
        """The first component's map alone, on a tile of zeros: for the benchmarks to time."""
        cdef const Component* first = self.function.landscape.components
        cdef Py_ssize_t _
        self.memory[:] = 0
        for _ in range(times):
            kernels.map_tile(first, self.scratch, self.scratch + self.dim * WIDEST)

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values, Violation* violations,
        Outputs outputs,
    ) except -1 nogil:
        kernels.evaluate(&self.function.landscape, points, count, values, self.scratch)
        return 0


cdef inline double* aligned(void* memory) noexcept:
    return <double*>((<uintptr_t>memory + ALIGNMENT - 1) // ALIGNMENT * ALIGNMENT)


cdef inline Py_ssize_t whole_tiles(Py_ssize_t numbers, Py_ssize_t dim) noexcept:
    """About as many rows as hold `numbers` coordinates."""
    return (numbers // (WIDEST * dim) + 1) * WIDEST
