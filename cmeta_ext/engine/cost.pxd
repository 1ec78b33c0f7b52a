# What a point costs, and the one ordering of costs.

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, isnan
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.table cimport FEW_KEYS


cdef struct Cost:
    # Never NaN, and always to be minimised. From best to worst: feasible points,
    # infeasible ones, those valued +inf, and those valued NaN. The last two have violations
    # beyond any true one, which are still in the order of their true ones.
    double violation
    double value
    double raw_violation  # before the tolerance of relaxation.pyx is taken off


cdef inline bint is_usable(Cost cost) noexcept nogil:
    return cost.violation <= 1e300


cdef inline double between_1_and_2(double violation) noexcept nogil:
    """In the same order at every scale, as a double's bits rise with it."""
    cdef int64_t bits
    memcpy(&bits, &violation, sizeof(double))
    return 1.0 + max(bits, 0) / 9.3e18


cdef inline void regrade(Cost* cost, double tolerance) noexcept nogil:
    if is_usable(cost[0]):
        cost.violation = max(cost.raw_violation - tolerance, 0.0)


cdef inline Cost make_cost(double violation, double value, double tolerance) noexcept nogil:
    cdef Cost cost
    cost.value = value
    cost.raw_violation = min(violation, 1e300)
    if value < INFINITY:
        cost.violation = max(cost.raw_violation - tolerance, 0.0)
    else:
        cost.violation = (1e305 if isnan(value) else 1e302) * between_1_and_2(cost.raw_violation)
        cost.value = INFINITY
    return cost


cdef inline bint better(Cost a, Cost b) noexcept nogil:
    # Bit operators, because these comparisons are coin tosses to a branch predictor.
    return (a.violation < b.violation) | ((a.violation == b.violation) & (a.value < b.value))


cdef inline bint no_worse(Cost a, Cost b) noexcept nogil:
    return not better(b, a)


cdef inline double improvement(Cost old, Cost new) noexcept nogil:
    """How much better `new` is, as a number that is safe to add up. It must be no worse."""
    cdef double gain = old.violation - new.violation
    if old.violation == new.violation:
        gain = 0.0 if old.value == new.value else old.value - new.value
    return gain if gain < 1e290 else 1e290


cdef inline void finite_values(const Cost* costs, Py_ssize_t count, double* out) noexcept nogil:
    """Finite numbers that never contradict the costs' order, for arithmetic on fitness.

    An infeasible point gets the worst feasible value plus its violation, a point
    without a usable value the worst of all these, and -inf the best.
    """
    cdef double worst = -INFINITY, best = INFINITY, violation = 0.0
    cdef Py_ssize_t i
    for i in range(count):
        if costs[i].violation == 0 and costs[i].value > -INFINITY:
            worst, best = max(worst, costs[i].value), min(best, costs[i].value)
        elif is_usable(costs[i]):
            violation = max(violation, costs[i].violation)
    if worst < best:
        worst = best = 0.0
    for i in range(count):
        if costs[i].violation == 0:
            out[i] = max(costs[i].value, best)
        else:
            out[i] = min(worst + min(costs[i].violation, violation), DBL_MAX)


cdef inline Py_ssize_t index_of_best(const Cost* costs, Py_ssize_t count) noexcept nogil:
    """The first of the best."""
    cdef Py_ssize_t best = 0, i
    for i in range(1, count):
        if better(costs[i], costs[best]):
            best = i
    return best


cdef inline bint rank_by_value(int64_t* order, Py_ssize_t count, const Cost* costs) noexcept nogil:
    """Sort a few indices whose violations are all equal. False if they are not."""
    cdef double values[FEW_KEYS]
    cdef int64_t indices[FEW_KEYS]
    cdef double violation = costs[order[0]].violation
    cdef Py_ssize_t i
    for i in range(count):
        if costs[order[i]].violation != violation:
            return False
        indices[i], values[i] = order[i], costs[order[i]].value
    for i in range(1, count):
        if values[i] < values[i - 1]:
            kernels.sort_few(values, indices, count, order)
            break
    return True


cdef inline void rank(
    int64_t* order, Py_ssize_t count, const Cost* costs, int64_t* scratch
) noexcept nogil:
    """Sort the indices in `order`, best cost first. Stable, and linear where already sorted."""
    cdef Py_ssize_t half = count // 2, left = 0, right = half, out = 0
    cdef int64_t index
    cdef bint from_right
    if count <= 4:
        for right in range(1, count):
            index = order[right]
            out = right
            while out > 0 and better(costs[index], costs[order[out - 1]]):
                order[out] = order[out - 1]
                out -= 1
            order[out] = index
        return
    if count <= FEW_KEYS and rank_by_value(order, count, costs):
        return
    rank(order, half, costs, scratch)
    rank(order + half, count - half, costs, scratch)
    if no_worse(costs[order[half - 1]], costs[order[half]]):
        return
    memcpy(scratch, order, half * sizeof(int64_t))
    while left < half and right < count:
        from_right = better(costs[order[right]], costs[scratch[left]])
        order[out] = scratch[left] + from_right * (order[right] - scratch[left])
        out += 1
        right += from_right
        left += 1 - from_right
    memcpy(order + out, scratch + left, (half - left) * sizeof(int64_t))
