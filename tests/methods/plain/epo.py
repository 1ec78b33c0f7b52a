"""The emperor penguin optimiser, as in Opytimizer's epo.py."""

from itertools import count

import numpy as np


def steps(run, x, _, /, f=2, l=1.5):  # noqa: E741
    random = run.random
    for t in count():
        force = (f * np.exp(-t / l) - np.exp(-t)) ** 2
        for i in range(len(x)):
            profile = random.index(2) + 1 / (1 - run.progress)
            # Departure: Opytimizer draws one number for all the coordinates of A.
            avoidance = 2 * (profile + abs(run.best - x[i])) * random.uniforms() - profile
            x[i] = run.best - avoidance * abs(force * run.best - random.uniforms() * x[i])
        x, _ = yield x


CASES = [{"f": 3.0, "l": 20.0}]
MUTANTS = [
    ("run.best - avoidance", "run.best + avoidance"),
    (" - np.exp(-t))", ")"),
    ("l=1.5", "l=2"),
]
