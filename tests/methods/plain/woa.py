"""The whale optimisation algorithm, as in its authors' WOA.m."""

import numpy as np


def steps(run, x, f, b=1):
    random = run.random
    while True:
        a, a2 = 2 - 2 * run.progress, -1 - run.progress
        for i in range(len(x)):
            if random.uniform() < 0.5:
                turns = (a2 - 1) * random.uniform() + 1
                spiral = np.exp(b * turns) * np.cos(2 * np.pi * turns)
                x[i] = abs(run.best - x[i]) * spiral + run.best
                continue
            step, prey = 2 * a * random.uniform() - a, run.best
            if abs(step) >= 1:  # the program picks a whale anew for each coordinate
                prey = x[(random.uniforms() * len(x)).astype(int), range(run.dim)]
            x[i] = prey - step * abs(2 * random.uniform() * prey - x[i])
        x, f = yield x


MUTANTS = [
    ("prey - step", "prey + step"),
    ("-1 - run.progress", "-1"),
    ("b=1", "b=0.9"),
]
