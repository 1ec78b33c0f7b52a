"""Opposition-based sine cosine algorithm.

Abd Elaziz, Oliva and Xiong, An Improved Opposition-Based Sine Cosine Algorithm for Global
Optimization, 2017.
"""

from cmeta_ext.methods.comparators.opposition cimport Opposition


cdef class Obsca(Opposition):
    title = "Opposition-based sine cosine algorithm"
    reference = (
        "Abd Elaziz, Oliva and Xiong, An Improved Opposition-Based Sine Cosine Algorithm for "
        "Global Optimization, 2017"
    )
    biased = True

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.phases = 2

    cdef bint opposes(self) noexcept nogil:
        return self.phase == 0
