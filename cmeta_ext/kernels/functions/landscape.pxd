# Evaluates a benchmark function. Lanes are points: a tile of LANES points is
# transposed, and the scalar formula runs on vectors. No sum crosses lanes, so a
# point has one value at every width, alone or in a batch.

from libc.stdint cimport uint64_t

from cmeta_ext.kernels.table cimport WIDEST, Component, Landscape, Term
from cmeta_ext.simd.maths cimport exp
from cmeta_ext.simd.vector cimport (
    LANES, as_bits, bits, equal, fma, splat, splat_bits, sqrt, store_part, transpose, vec, where,
)
from cmeta_ext.simd.xoshiro cimport one_to_two

ctypedef vec (*Formula)(const vec* z, Py_ssize_t n, const double* constants) noexcept nogil
ctypedef void (*Map)(const Component* component, const double* d, double* z) noexcept nogil


cdef inline void load_columns(
    const double** rows, Py_ssize_t j, bint shifts, const double* origin, vec* x
) noexcept nogil:
    cdef vec columns[WIDEST]
    cdef Py_ssize_t k
    transpose(rows, j, columns)
    for k in range(LANES):
        x[j + k] = columns[k] - origin[j + k] if shifts else columns[k]


cdef inline void load_tile(
    const double* points, Py_ssize_t count, Py_ssize_t dim, bint shifts, const double* origin,
    vec* x,
) noexcept nogil:
    """Transpose `count` points, less the origin if it `shifts`, which is a constant."""
    cdef const double* rows[WIDEST]
    cdef Py_ssize_t lane, j = 0
    for lane in range(LANES):
        rows[lane] = points + min(lane, count - 1) * dim  # spare lanes repeat the last point
    if dim < LANES:
        for j in range(dim):
            for lane in range(LANES):
                (<double*>x)[j * LANES + lane] = rows[lane][j] - (origin[j] if shifts else 0.0)
        return
    while j < dim:
        load_columns(rows, min(j, dim - LANES), shifts, origin, x)
        j += LANES


cdef inline vec subtract_origin(
    const vec* x, const double* origin, Py_ssize_t dim, vec* d
) noexcept nogil:
    """Set d = x - origin and return its squared length."""
    cdef vec even = splat(0.0), odd = splat(0.0), first, second
    cdef Py_ssize_t j
    for j in range(0, dim - 1, 2):
        first = x[j] - origin[j]
        second = x[j + 1] - origin[j + 1]
        d[j] = first
        d[j + 1] = second
        even = fma(first, first, even)
        odd = fma(second, second, odd)
    if dim & 1:
        first = x[dim - 1] - origin[dim - 1]
        d[dim - 1] = first
        even = fma(first, first, even)
    return even + odd


cdef inline vec sum_terms(
    const Component* component, const Formula* formulas, const vec* z
) noexcept nogil:
    cdef vec total = splat(0.0)
    cdef const Term* term
    cdef int k
    for k in range(component.n_terms):
        term = component.terms + k
        total = total + formulas[term.formula](z + term.start, term.size, term.constants)
    return total


cdef inline vec compose(
    const Landscape* landscape, const Formula* formulas, Map map_tile,
    const vec* x, vec* d, vec* z,
) noexcept nogil:
    """The components' mean, each weighted by how near its origin is."""
    cdef vec weights = splat(0.0), weighted = splat(0.0), plain = splat(0.0)
    cdef vec distance, weight, value
    cdef const Component* component
    cdef Py_ssize_t k
    for k in range(landscape.n_components):
        component = landscape.components + k
        distance = subtract_origin(x, component.origin, landscape.dim, d)
        weight = exp(distance * -component.sharpness) / sqrt(distance)
        weight = where(equal(distance, 0.0), 1e99, weight)
        map_tile(component, <double*>d, <double*>z)
        value = fma(component.height, sum_terms(component, formulas, z), component.bias)
        # The factor lifts subnormal weights, whose products would lose digits.
        weight = weight * 1e30
        weights = weights + weight
        weighted = fma(weight, value, weighted)
        plain = plain + value
    plain = plain / splat(<double>landscape.n_components)
    return where(equal(weights, 0.0), plain, weighted / weights)


cdef inline bits mix(bits h) noexcept nogil:
    # The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
    h = (h ^ h >> 30) * 0xBF58476D1CE4E5B9ULL
    h = (h ^ h >> 27) * 0x94D049BB133111EBULL
    return h ^ h >> 31


cdef inline vec noise(const vec* x, Py_ssize_t dim, uint64_t key) noexcept nogil:
    """A hash of the point and the key, uniform in [0, 1)."""
    cdef bits total = splat_bits(key)
    cdef Py_ssize_t j
    for j in range(dim):
        key += 0x9E3779B97F4A7C15ULL
        total = total + mix(as_bits(x[j]) ^ key)
    return one_to_two(mix(total)) - 1.0


cdef inline void evaluate_with(
    const Formula* formulas, Map map_tile, const Landscape* landscape,
    const double* points, Py_ssize_t rows, double* values, double* scratch,
) noexcept nogil:
    """`scratch` is aligned to 64 bytes, with WIDEST doubles for each entry of x, d and z."""
    cdef Py_ssize_t dim = landscape.dim, first = 0, count
    cdef const Component* only = landscape.components
    cdef const double* origin = only.origin
    cdef vec* x = <vec*>scratch
    cdef vec* d = x + dim
    cdef vec* z = d + dim
    cdef vec value
    while first < rows:
        count = min(rows - first, <Py_ssize_t>LANES)
        if landscape.n_components > 1 or origin == NULL or landscape.noisy:
            load_tile(points + first * dim, count, dim, False, NULL, x)
        if landscape.n_components > 1:
            value = compose(landscape, formulas, map_tile, x, d, z)
        elif origin == NULL:
            value = sum_terms(only, formulas, x)
        else:
            # Subtracting first makes z exactly 0 at the optimum.
            load_tile(points + first * dim, count, dim, True, origin, d)
            map_tile(only, <double*>d, <double*>z)
            value = sum_terms(only, formulas, z)
        if landscape.noisy:
            value = value + noise(x, dim, landscape.noise_key)
        store_part(values + first, value + landscape.bias, count)
        first += LANES
