# The Mamdani system that sets squirrel search's inertia weight.

from libc.math cimport fabs


cdef inline double membership(double value, int fuzzy_set) noexcept nogil:
    """Triangles for low, mid and high on [0, 1]. Negative outside, which no cut notices."""
    return 1.0 - fabs(2.0 * value - fuzzy_set)


cdef inline double fuzzy_inertia(
    double progress, double stall, double w_min, double w_max, const int* rules
) noexcept nogil:
    """rules[3 i + j] is the output set, 0 to 4, for progress set i and stall set j."""
    cdef double cuts[5]
    cdef double stalls[3]
    cdef double progressed, strength, piece, shared, area = 0.0, moment = 0.0
    cdef int i, j, m
    for m in range(5):
        cuts[m] = 0.0
    for j in range(3):
        stalls[j] = membership(stall, j)
    for i in range(3):
        progressed = membership(progress, i)
        for j in range(3):
            m = i + j if rules == NULL else rules[3 * i + j]
            strength = min(progressed, stalls[j])
            cuts[m] = max(cuts[m], strength)

    # The exact centroid of the cut triangles' union: each trapezoid, less the smaller
    # trapezoid that it shares with its neighbour. Peaks are 1 apart.
    for m in range(5):
        piece = cuts[m] * (2.0 - cuts[m])
        area += piece
        moment += m * piece
        if m < 4:
            shared = min(cuts[m], cuts[m + 1], 0.5)
            area -= shared * (1.0 - shared)
            moment -= (m + 0.5) * shared * (1.0 - shared)
    return w_min + (w_max - w_min) * (moment / area / 4.0)
