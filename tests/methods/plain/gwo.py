"""The grey wolf optimiser, as in its authors' GWO.m."""

import numpy as np

from ._shared import ranking


def steps(run, x, f, a=2):
    # Departure: the first leaders are the three best wolves. The program scans for them as below.
    top = ranking(f)[:3]
    leaders, scores = x[top], f[top]
    while True:
        amplitude = a * (1 - run.progress)
        x, f = yield [np.mean([chase(run, p, wolf, amplitude) for p in leaders], 0) for wolf in x]
        for wolf, value in zip(x, f, strict=True):
            if value < scores[0]:
                leaders[0], scores[0] = wolf, value
            if scores[0] < value < scores[1]:
                leaders[1], scores[1] = wolf, value
            if scores[1] < value < scores[2]:
                leaders[2], scores[2] = wolf, value


def chase(run, leader, wolf, a):
    r1, r2 = run.random.uniform_pairs()
    return leader - (2 * a * r1 - a) * abs(2 * r2 * leader - wolf)


MUTANTS = [
    ("leader - (2 * a", "leader + (2 * a"),
    ("2 * r2 * leader", "r2 * leader"),
    ("scores[1] < value < scores[2]", "value < scores[2]"),
]
