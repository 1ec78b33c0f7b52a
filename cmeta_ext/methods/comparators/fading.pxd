# A pull that fades with distance.

from libc.math cimport exp


cdef inline double fading(double exponent) noexcept nogil:
    """exp(-exponent), without libm's slow way to an underflow."""
    return exp(-exponent) if exponent < 700 else 0.0
