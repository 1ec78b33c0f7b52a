"""The kernels as other people's Cython modules call them."""

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.moves.fuzzy cimport fuzzy_inertia as infer_inertia
from cmeta_ext.kernels.random cimport normal as next_normal, uniform as next_uniform


cdef double uniform(Random random) noexcept nogil:
    return next_uniform(&random.stream)


cdef double normal(Random random) noexcept nogil:
    return next_normal(&random.stream)


cdef void fill_uniform(Random random, double* out, Py_ssize_t count) noexcept nogil:
    kernels.uniforms(&random.stream, out, count)


cdef void fill_normal(Random random, double* out, Py_ssize_t count) noexcept nogil:
    kernels.normals(&random.stream, out, count)


cdef void levy(Random random, double beta, double* out, Py_ssize_t count) noexcept nogil:
    kernels.levy(&random.stream, beta, out, count)


cdef void sca_step(
    const double* positions, const double* best, double r1, Random random,
    double* out, Py_ssize_t rows, Py_ssize_t dim,
) noexcept nogil:
    kernels.sca_step(positions, best, r1, &random.stream, out, rows, dim)


cdef double fuzzy_inertia(
    double progress, double stall, double w_min, double w_max, const int* rules
) noexcept nogil:
    return infer_inertia(progress, stall, w_min, w_max, rules)
