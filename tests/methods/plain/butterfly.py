"""The butterfly optimisation algorithm, as in its authors' program."""

import numpy as np

from ._shared import batches, keep


def steps(run, x, f, p=0.8, a=0.1, c=0.01, batch=None):
    random, n = run.random, len(x)

    def direction(i):
        r = random.uniform()
        if random.uniform() < p:
            return r * random.uniform() * run.best - x[i]
        j = random.index(n)
        return r * r * x[j] - x[random.index_other_than(n, j)]

    while True:
        # Departure: this solves dc/dt = 0.025 / (c T), which the program takes in steps. And the
        # program evaluates the last candidate again, where this takes the butterfly's own |value|.
        fragrance = np.sqrt(c**2 + 2 * 0.025 * run.progress) * abs(f) ** a
        for group in batches(range(n), batch):
            y, g = yield [x[i] + direction(i) * fragrance[i] for i in group]
            keep(x, f, group, y, g, g <= f[group])


CASES = [{"p": 0.5, "a": 0.3, "c": 0.1}]
MUTANTS = [
    ("r * r * x[j]", "r * x[j]"),
    ("c=0.01", "c=0.02"),
    ("g <= f[group]", "g < np.inf"),
]
