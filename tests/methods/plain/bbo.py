"""Biogeography-based optimisation, with the migration and the elitism of Simon's BBO.m."""

import numpy as np

from ._shared import ranking


def steps(run, x, f, mutation=0.01, elites=2):
    random, n = run.random, len(x)
    immigration = np.linspace(0, 1, n)
    # Departure: the program's rates are one less, so that the worst habitat sends nothing.
    emigration = np.arange(n, 0, -1)
    while True:
        x, f = x[ranking(f)], np.sort(f)
        y = x.copy()
        for i in range(n):
            sources = random.roulette(emigration, 1 - random.uniforms())
            y[i] = np.where(random.uniforms() < immigration[i], x[sources, range(run.dim)], x[i])
            # Departure: one rate for all habitats, and duplicates stay. The program mutates only
            # on request, and only the worse half.
            for j in random.rare_events(run.dim, mutation):
                y[i, j] = random.uniform(run.low[j], run.high[j])
        y, g = yield y
        worst = ranking(g)[::-1][:elites]
        y[worst], g[worst] = x[:elites], f[:elites]
        x, f = y, g


CASES = [{"mutation": 0.2, "elites": 4}, {"mutation": 0.0}]
MUTANTS = [
    ("np.linspace(0, 1, n)", "np.linspace(1, 0, n)"),
    ("np.arange(n, 0, -1)", "np.arange(n, 0, -1) - 1"),
    ("elites=2", "elites=0"),
]
