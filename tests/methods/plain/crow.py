"""Crow search, as in Askarzadeh's program."""

import numpy as np

from ._shared import keep, those_inside


def steps(run, x, f, flight_length=2, awareness=0.1):
    random, caches = run.random, x.copy()

    def fly(crow):
        if random.uniform() < awareness:
            return run.scatter()
        cache = caches[random.index(len(x))]
        return crow + flight_length * random.uniform() * (cache - crow)

    while True:
        aims = np.array([fly(crow) for crow in x])
        inside = those_inside(run, aims)
        x[inside], g = yield aims[inside]
        keep(caches, f, inside, x[inside], g, g < f[inside])


CASES = [{"population": 3, "flight_length": 6.0, "awareness": 0.2}]
MUTANTS = [
    ("cache = caches[", "cache = x["),
    ("flight_length=2", "flight_length=1.8"),
    ("g < f[inside]", "g < np.inf"),
]
