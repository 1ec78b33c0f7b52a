"""Owl search, by the rules of Opytimizer's. mealpy's draws alpha once in a generation."""

import numpy as np


def steps(run, x, f, beta=1.9, alpha="move"):
    random = run.random
    while True:
        vole = x[f.argmin()].copy()
        intensity = (f - f.min()) / (np.ptp(f) or 1)
        shared = random.uniform(0, 0.5) if alpha == "generation" else None
        for i in range(len(x)):
            change = intensity[i] / (((x[i] - vole) ** 2).sum() + 1e-16) + random.uniform()
            sign = (-1, 1)[random.index(2)]
            factor = shared or random.uniform(0, 0.5)
            x[i] += sign * beta * (1 - run.progress) * change * abs(factor * vole - x[i])
        x, f = yield x


CASES = [{"beta": 1.0, "alpha": "generation"}]
MUTANTS = [
    ("(f - f.min())", "(f.max() - f)"),
    ("beta=1.9", "beta=2"),
    ("factor * vole", "factor * run.best"),
]
