"""Dynamic differential annealed optimisation, by the rules of two third parties' programs."""

from itertools import count

import numpy as np

from ._shared import accepts

POPULATION, MAX_EVALS = 3, 6000


def steps(run, x, f, samples=1000, temperature=2000, cooling=0.995):
    random, n = run.random, len(x)
    for t in count(1):
        parts = []
        for first in range(0, samples, 128):
            parts.append((yield run.scatter(min(128, samples - first))))
        points, values = map(np.concatenate, zip(*parts, strict=True))
        force = 1 if t % 2 else random.uniform()
        gap = x[random.index(n)] - x[random.index(n)]
        (y,), (g,) = yield gap + force * points[values.argmin()]
        for i in range(n):
            if g <= f[i]:
                x[i], f[i] = y, g
            elif accepts(random, g - f[i], temperature):
                x[-1], f[-1] = y, g
        temperature *= cooling


CASES = [{"samples": 4, "temperature": 100.0, "cooling": 0.98, "max_evals": 600}]
MUTANTS = [
    ("x[-1], f[-1] = y, g", "x[i], f[i] = y, g"),
    ("1 if t % 2 else", "0.9 if t % 2 else"),
    ("cooling=0.995", "cooling=0.99"),
]
