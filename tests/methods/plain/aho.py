"""The archerfish hunting optimiser, as in mealpy's AHO.py.

Departure: all fish aim first. A fish then follows each prey that drew it, and is evaluated once,
unless no pull was above the rounding level.
"""

import numpy as np


def steps(run, x, f, theta=np.pi / 12, omega=0.01, patience=None):
    random, n = run.random, len(x)
    failures = np.zeros(n)
    while True:
        preys, watchers = x.copy(), []
        for i in range(n):
            angle, j = random.uniform(-np.pi, np.pi), random.index(run.dim)
            preys[i] += random.uniforms() - 0.5
            preys[i, j] += omega * np.sin(2 * angle)
            if theta <= abs(angle) <= np.pi - theta:
                preys[i, random.index_other_than(run.dim, j)] -= omega * np.sin(angle) ** 2
                watchers.append([i])
            else:
                watchers.append(range(n))
        preys, values = yield preys
        moved = np.zeros(n, dtype=bool)
        for prey, value, fish in zip(preys, values, watchers, strict=True):
            for i in fish:
                failures[i] = 0 if value < f[i] else failures[i] + 1
                pull = np.exp(-((prey - x[i]) ** 2).sum())
                if value < f[i] and pull > np.finfo(float).eps:
                    x[i], moved[i] = x[i] + pull * (prey - x[i]), True
                elif failures[i] >= (patience or run.dim * n):
                    x[i], moved[i], failures[i] = x[i] + random.levy_row(), True, 0
        if moved.any():
            x[moved], f[moved] = yield x[moved]


CASES = [{"population": 3, "theta": 0.6, "omega": 0.5}]
MUTANTS = [
    ("-= omega", "+= omega"),
    ("watchers.append(range(n))", "watchers.append([i])"),
    ("run.dim * n", "run.dim * n + 1"),
]
