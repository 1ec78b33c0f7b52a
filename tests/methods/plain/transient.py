"""Transient search, as in a third party's tso.m."""

import numpy as np


def steps(run, x, f, k=1):
    while True:
        z = 2 - 2 * run.progress
        for i in range(len(x)):
            r1, r2, r3 = (run.random.uniform() for _ in range(3))
            time = 2 * z * r1 - z
            gap = x[i] - (k * r2 * z + 1) * run.best
            if r3 >= 0.5:
                gap = (np.cos(2 * np.pi * time) + np.sin(2 * np.pi * time)) * abs(gap)
            x[i] = run.best + np.exp(-time) * gap
        x, _ = yield x


MUTANTS = [
    ("np.exp(-time)", "np.exp(time)"),
    (" + np.sin(2 * np.pi * time)", ""),
    ("k=1", "k=0.85"),
]
