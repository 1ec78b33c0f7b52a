"""The spotted hyena optimiser. With "short" and "first_coordinate" it is as in SHO.m."""

import numpy as np

from ._shared import fittest, ranking


def steps(run, x, f, h=5, mean="exact", cluster="whole"):
    archive, scores = x[ranking(f)], np.sort(f)
    while True:
        near = (scores[1:] <= scores[0] + run.random.uniform(0.5, 1)).sum()
        a = h * (1 - run.progress)
        # Departure: by default the sum has all its terms, and reads whole points.
        leaders = archive[: near if mean == "short" else near + 1]
        total = np.zeros_like(x)
        for i in range(len(x)):
            for p in leaders if cluster == "whole" else leaders[:, 0]:
                r1, r2 = run.random.uniform_pairs()
                total[i] += p - (2 * a * r1 - a) * abs(2 * r2 * p - x[i])
        archive, scores = fittest(len(x), archive, scores, x, f)
        x, f = yield total / (near + 1)


MAX_EVALS = 360
CASES = [{"h": 1.0}]
MUTANTS = [
    ("p - (2 * a", "p + (2 * a"),
    ("h=5", "h=4"),
    ("total / (near + 1)", "total / max(near, 1)"),
]
