# The yardstick of the benchmarks: the fastest that a core can multiply and add.

from cmeta_ext.simd.vector cimport LANES, fma, splat, store_part, vec

cdef enum:
    CHAINS = 12  # enough to hide the latency, and few enough for the registers of every build


cdef inline double multiply_adds(Py_ssize_t rounds, double* sink) noexcept nogil:
    """Nothing but multiply-adds in registers. Returns how many, counting each lane.

    They start from `sink` and end in it, so that the compiler can drop none.
    """
    cdef vec sums[CHAINS]
    cdef vec half = splat(0.5)
    cdef Py_ssize_t i, _
    for i in range(CHAINS):
        sums[i] = splat(sink[0] + i)
    for _ in range(rounds):
        for i in range(CHAINS):
            sums[i] = fma(sums[i], half, half)
    for i in range(1, CHAINS):
        sums[0] = sums[0] + sums[i]
    store_part(sink, sums[0], 1)
    return <double>rounds * CHAINS * LANES
