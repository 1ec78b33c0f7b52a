"""Jellyfish search, as in its authors' JS.m."""

import numpy as np

from ._shared import batches, keep


def steps(run, x, f, beta=3, gamma=0.1, batch=None):
    random, ranges = run.random, run.high - run.low

    def move(i, mean):
        control = (1 - run.progress) * (2 * random.uniform() - 1)
        if abs(control) >= 0.5:
            trend = run.best - beta * random.uniform() * mean
            return x[i] + random.uniforms() * trend
        if random.uniform() <= 1 - control:
            j = random.index_other_than(len(x), i)
            step = x[j] - x[i] if f[j] < f[i] else x[i] - x[j]
            return x[i] + random.uniforms() * step
        return x[i] + gamma * ranges * random.uniform()

    while True:
        mean = x.mean(axis=0)
        for group in batches(range(len(x)), batch):
            y = np.array([move(i, mean) for i in group])
            y, g = yield np.where(run.outside(y), run.low + (y - run.low) % ranges, y)
            keep(x, f, group, y, g, g < f[group])


CASES = [{"beta": 2.0, "gamma": 0.3}]
MUTANTS = [
    ("run.best - beta", "run.best + beta"),
    ("run.low + (y - run.low) % ranges", "y"),
    ("g < f[group]", "g <= f[group]"),
]
