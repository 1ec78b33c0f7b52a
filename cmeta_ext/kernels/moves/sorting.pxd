# Sorting by counting, for each key, the keys that go before it. That is quadratic, but
# it has no branch to mispredict, and beats a merge sort on a few dozen keys.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from cmeta_ext.kernels.table cimport FEW_KEYS, WIDEST
from cmeta_ext.simd.vector cimport (
    LANES, bits, both, equal, less, less_equal, load, splat_bits, store_bits, tally, vec,
)


cdef inline void sort_few(
    double* keys, const int64_t* items, Py_ssize_t count, int64_t* out
) noexcept nogil:
    """The items in the order of their keys, ties as they came.

    No key may be NaN, and `keys` must have room for FEW_KEYS.
    """
    cdef uint64_t places[FEW_KEYS]
    cdef double[WIDEST] lanes = [0, 1, 2, 3, 4, 5, 6, 7]
    cdef Py_ssize_t first = 0, j
    cdef vec own
    cdef bits ahead
    for j in range(count, (count + LANES - 1) // LANES * LANES):
        keys[j] = INFINITY
    while first < count:
        own, ahead = load(keys + first), splat_bits(0)
        for j in range(first):
            ahead = tally(ahead, less_equal(keys[j], own))
        for j in range(LANES - 1):
            ahead = tally(ahead, both(equal(keys[first + j], own), less(lanes[j], load(lanes))))
        for j in range(first, count):
            ahead = tally(ahead, less(keys[j], own))
        store_bits(&places[first], ahead)
        first += LANES
    for j in range(count):
        out[places[j]] = items[j]
