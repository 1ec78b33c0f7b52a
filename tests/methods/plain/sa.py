"""Simulated annealing. No neighbourhood is published, so the move is that of cmeta's manual."""

import numpy as np

from ._shared import accepts

POPULATION = 2


def steps(run, x, f, temperature=100, cooling=0.95, moves=20, step=0.1):
    deviation = step * (run.high - run.low) / np.sqrt(run.dim)
    while True:
        for _ in range(moves):
            y, g = yield [chain + deviation * run.random.normal_row() for chain in x]
            for i in range(len(x)):
                if accepts(run.random, g[i] - f[i], temperature):
                    x[i], f[i] = y[i], g[i]
        temperature *= cooling


CASES = [{"temperature": 10.0, "cooling": 0.9, "moves": 7, "step": 0.2}]
MUTANTS = [
    ("np.exp(-loss / temperature)", "0"),
    ("cooling=0.95", "cooling=0.9"),
    (" / np.sqrt(run.dim)", ""),
]
