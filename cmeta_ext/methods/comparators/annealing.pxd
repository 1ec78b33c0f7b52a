# The acceptance rule and the cooling of simulated annealing.

from libc.math cimport log

from cmeta_ext.engine.cost cimport Cost, improvement
from cmeta_ext.kernels.random cimport uniform
from cmeta_ext.kernels.table cimport Stream


cdef inline bint tolerates(Cost worse, Cost old, double temperature, Stream* random) noexcept nogil:
    """True with the chance exp(-loss / temperature)."""
    return improvement(worse, old) < -temperature * log(1.0 - uniform(random))


cdef inline double cooled(double temperature, double factor) noexcept nogil:
    return temperature * factor if temperature > 1e-290 else 0.0  # subnormals are slow
