# Eigenvectors of a symmetric matrix: Householder reflections, then shifted QR steps
# (Golub and Van Loan, Matrix Computations, section 8.3).

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, copysign, fabs, sqrt
from libc.string cimport memset

from cmeta_ext.kernels.linalg.algebra cimport by_rows, multiply, transposed
from cmeta_ext.kernels.dispatch cimport kernels


cdef inline void eigenvectors(
    double* a, Py_ssize_t n, double* vectors, double* scratch
) noexcept nogil:
    """Orthonormal eigenvectors of a positive semidefinite `a`, as rows. It is overwritten.

    `scratch` holds 3 n numbers. A matrix that is zero or not finite gets the identity.
    """
    cdef double trace = 0.0
    cdef Py_ssize_t k
    memset(vectors, 0, n * n * sizeof(double))
    for k in range(n):
        vectors[k * (n + 1)] = 1.0
        trace += a[k * (n + 1)]
    if not DBL_MIN < trace < INFINITY:
        return
    for k in range(n * n):  # keeps the squares below in range
        a[k] /= trace
    for k in range(n - 2):
        reflect(a, n, k, vectors, scratch)

    cdef double* diagonal = scratch
    cdef double* beside = scratch + n
    for k in range(n):
        diagonal[k] = a[k * (n + 1)]
        beside[k] = a[k * (n + 1) + 1] if k + 1 < n else 0.0
    cdef Py_ssize_t last = n - 1, first, steps_left = 30 * n
    while last > 0 and steps_left > 0:
        first = last
        while first > 0 and not is_negligible(diagonal, beside, first - 1):
            first -= 1
        if first == last:
            last -= 1
        else:
            qr_step(diagonal, beside, first, last, vectors, n)
            steps_left -= 1


cdef inline bint is_negligible(
    const double* diagonal, const double* beside, Py_ssize_t k
) noexcept nogil:
    return fabs(beside[k]) <= DBL_EPSILON * (fabs(diagonal[k]) + fabs(diagonal[k + 1])) + 1e-40


cdef inline void reflect(
    double* a, Py_ssize_t n, Py_ssize_t k, double* vectors, double* scratch
) noexcept nogil:
    """Clear row k beyond its first off-diagonal entry, with the reflection I - v v'."""
    cdef Py_ssize_t m = n - k - 1, j
    cdef double* row = a + k * (n + 1) + 1
    cdef double* rest = row + n
    cdef double* lower_vectors = vectors + (k + 1) * n
    cdef double* v = scratch
    cdef double* w = scratch + n
    cdef double* projection = scratch + 2 * n
    cdef double squares = 0.0, overlap = 0.0
    for j in range(m):
        squares += row[j] * row[j]
    if squares < 1e-80:
        return
    cdef double norm = copysign(sqrt(squares), row[0])
    cdef double scale = 1.0 / sqrt(squares + norm * row[0])
    row[0] += norm
    for j in range(m):
        v[j] = scale * row[j]
    row[0] = -norm

    multiply(by_rows(v, 0), by_rows(rest, n), by_rows(w, 0), 1, m, m, 0.0, 1.0)
    for j in range(m):
        overlap += v[j] * w[j]
    for j in range(m):
        w[j] -= 0.5 * overlap * v[j]
    multiply(transposed(v, 0), by_rows(w, 0), by_rows(rest, n), m, 1, m, 1.0, -1.0)
    multiply(transposed(w, 0), by_rows(v, 0), by_rows(rest, n), m, 1, m, 1.0, -1.0)
    multiply(by_rows(v, 0), by_rows(lower_vectors, n), by_rows(projection, 0), 1, m, n, 0.0, 1.0)
    multiply(
        transposed(v, 0), by_rows(projection, 0), by_rows(lower_vectors, n), m, 1, n, 1.0, -1.0
    )


cdef inline void qr_step(
    double* diagonal, double* beside, Py_ssize_t first, Py_ssize_t last,
    double* vectors, Py_ssize_t n,
) noexcept nogil:
    """Chase a bulge down one unreduced block, with Wilkinson's shift."""
    cdef double half = 0.5 * (diagonal[last - 1] - diagonal[last])
    cdef double corner = beside[last - 1] * beside[last - 1]
    cdef double shift = diagonal[last] - corner / (
        half + copysign(sqrt(half * half + corner), half)
    )
    cdef double x = diagonal[first] - shift, bulge = beside[first], r, c, s, p, q, e
    cdef Py_ssize_t k
    for k in range(first, last):
        r = sqrt(x * x + bulge * bulge)
        c, s = (x / r if r > 1e-150 else 1.0), (bulge / r if r > 1e-150 else 0.0)
        if k > first:
            beside[k - 1] = r
        p, q, e = diagonal[k], diagonal[k + 1], beside[k]
        diagonal[k] = c * c * p + 2.0 * c * s * e + s * s * q
        diagonal[k + 1] = s * s * p - 2.0 * c * s * e + c * c * q
        x = beside[k] = c * s * (q - p) + (c * c - s * s) * e
        if k + 1 < last:
            bulge = s * beside[k + 1]
            beside[k + 1] *= c
        kernels.rotate(vectors + k * n, vectors + (k + 1) * n, n, c, s)
