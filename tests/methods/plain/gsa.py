"""Gravitational search, as in its authors' GSA.m."""

import numpy as np

from ._shared import ranking, rounded


def steps(run, x, f, gravity=100, decay=20, final_share=0.02):
    n, v = len(x), np.zeros_like(x)
    while True:
        mass = (f - f.max()) / (f.min() - f.max()) if np.ptp(f) else np.ones(n)
        mass /= mass.sum()
        constant = gravity * np.exp(-decay * run.progress)
        share = final_share + (1 - run.progress) * (1 - final_share)
        # Departure: one mass always attracts. Of fewer than 25, the program's 2 % are none.
        attractors = ranking(f)[: max(rounded(n * share), 1)]
        y = x.copy()
        for i in range(n):
            v[i] *= run.random.uniforms()
            for j in attractors:
                distance = np.linalg.norm(x[j] - x[i]) + np.finfo(float).eps
                v[i] += constant * run.random.uniforms() * mass[j] * (x[j] - x[i]) / distance
            y[i] = run.redraw(x[i] + v[i])
        x, f = yield y


CASES = [{"gravity": 10.0, "decay": 3.0, "final_share": 0.3}]
MUTANTS = [
    ("decay=20", "decay=19"),
    ("        mass /= mass.sum()\n", ""),
    ("(x[j] - x[i]) / distance", "(x[i] - x[j]) / distance"),
]
