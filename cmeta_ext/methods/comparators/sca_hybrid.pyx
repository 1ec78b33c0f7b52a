"""The frame of the methods that combine the sine cosine step with another move."""

from cmeta_ext.options import real, whole


cdef class ScaHybrid(Swarm):
    options = {
        "population": whole(30, "members"),
        "a": real(2.0, "the first value of the amplitude r1", 0.0),
    }
    presets = {"asca": {}}

    def __init__(self, search, settings):
        super().__init__(search, settings)
        self.a = settings["a"]
