"""Chebyshev features, and ridge least squares by Cholesky."""

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, isfinite
from libc.string cimport memcpy

from cmeta_ext.kernels.linalg.algebra cimport (
    back_substitute, by_rows, cholesky, multiply, multiply_upper, transposed,
)


cdef inline void recur(
    const double* x, Py_ssize_t count, Py_ssize_t order, double* out
) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef double twice, previous, current
    for i in range(count):
        twice, previous, current = 2.0 * x[i], 1.0, x[i]
        for k in range(order):
            out[i * order + k] = current
            previous, current = current, twice * current - previous


cdef void chebyshev_features(
    const double* x, Py_ssize_t count, Py_ssize_t order, double* out
) noexcept nogil:
    if order == 3:  # the methods' default; as a constant it unrolls and vectorises
        recur(x, count, 3, out)
    else:
        recur(x, count, order, out)


cdef Py_ssize_t lse_scratch_size(Py_ssize_t rows, Py_ssize_t columns) noexcept nogil:
    cdef Py_ssize_t size = min(rows, columns)
    return 2 * size * (size + 1) + size + rows + (rows * columns if rows <= columns else 0)


cdef bint lse(
    const double* features, const double* values, Py_ssize_t rows, Py_ssize_t columns,
    double ridge, double* weights, double* scratch,
) noexcept nogil:
    # With F the features and r the prior's residuals, w grows by F' (F F' + ridge I)^-1 r,
    # which is also (F' F + ridge I)^-1 F' r. The smaller of the two systems is solved.
    cdef Py_ssize_t size = min(rows, columns), i, j
    cdef double* system = scratch  # the right-hand side is its last column
    cdef double* factor = system + size * (size + 1)
    cdef double* solution = factor + size * (size + 1)
    cdef double* residuals = solution + size
    cdef double* flipped = residuals + rows

    memcpy(residuals, values, rows * sizeof(double))
    multiply(
        by_rows(features, columns), by_rows(weights, 1), by_rows(residuals, 1),
        rows, columns, 1, 1.0, -1.0,
    )
    if rows <= columns:
        for i in range(rows):
            system[i * (size + 1) + size] = residuals[i]
            for j in range(columns):
                flipped[j * rows + i] = features[i * columns + j]
        multiply_upper(
            by_rows(features, columns), by_rows(flipped, rows), by_rows(system, size + 1),
            size, columns, 0.0, 1.0,
        )
    else:
        multiply_upper(
            transposed(features, columns), by_rows(features, columns), by_rows(system, size + 1),
            size, rows, 0.0, 1.0,
        )
        multiply(
            transposed(features, columns), by_rows(residuals, 1), by_rows(system + size, size + 1),
            size, rows, 1, 0.0, 1.0,
        )

    if not factorise(system, size, ridge, factor):
        return False
    back_substitute(factor, size, solution)
    if rows <= columns:
        multiply(
            by_rows(solution, 0), by_rows(features, columns), by_rows(weights, 0),
            1, rows, columns, 1.0, 1.0,
        )
    else:
        for j in range(columns):
            weights[j] += solution[j]
    for j in range(columns):
        if not isfinite(weights[j]):
            return False
    return True


cdef bint factorise(
    const double* system, Py_ssize_t size, double ridge, double* factor
) noexcept nogil:
    """Cholesky with the ridge on the diagonal, raised tenfold while rounding defeats it."""
    cdef double largest = 0.0
    cdef Py_ssize_t i, at
    for i in range(size):
        largest = max(largest, system[i * (size + 2)])
    while ridge < INFINITY and largest < INFINITY:
        for i in range(size):
            at = i * (size + 2)
            memcpy(factor + at, system + at, (size + 1 - i) * sizeof(double))
            factor[at] += ridge
        if cholesky(factor, size, size + 1):
            return True
        if ridge > largest > 0:  # only NaN can fail now
            break
        ridge = max(10.0 * ridge, DBL_EPSILON * largest, DBL_MIN)
    return False
