"""The seagull optimisation algorithm, as in its author's SOA.m."""

import numpy as np


def steps(run, x, f, fc=2, b=1):
    while True:
        a = fc * (1 - run.progress)
        for i in range(len(x)):
            distance = a * x[i] + (2 * a * run.random.uniforms() - a) * (run.best - x[i])
            turns = (a - 1) * run.random.uniforms() + 1
            x[i] = distance * np.exp(b * turns) * np.cos(2 * np.pi * turns) + run.best
        x, _ = yield x


CASES = [{"fc": 1.0, "b": 0.5}]
MUTANTS = [
    ("a * x[i] + (", "("),
    ("(run.best - x[i])", "(x[i] - run.best)"),
    ("fc=2", "fc=1.9"),
]
