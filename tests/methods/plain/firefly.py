"""The firefly algorithm, as in a collection's FA.m, whose constants are the defaults."""

import numpy as np

from ._shared import ranking


def steps(run, x, f, alpha=0.5, alpha_decay=1e-4 / 0.9, beta_min=0.2, gamma=1):
    while True:
        noise = alpha * alpha_decay**run.progress * (run.high - run.low)
        y = x.copy()
        for i in range(len(x)):
            for j in ranking(f):
                if f[i] > f[j]:
                    # Departure: the program measures the distance to where j has moved.
                    squares = ((y[i] - x[j]) ** 2).sum()
                    beta = (1 - beta_min) * np.exp(-gamma * squares) + beta_min
                    y[i] = y[i] * (1 - beta) + x[j] * beta + noise * (run.random.uniforms() - 0.5)
        x, f = yield y


CASES = [{"alpha": 0.2, "beta_min": 0.1, "gamma": 0.01}]
MUTANTS = [
    ("(1 - beta_min) * np.exp", "np.exp"),
    ("gamma=1", "gamma=2"),
    ("+ noise *", "- noise *"),
]
