"""Moth-flame optimisation, as in its author's MFO.m."""

import numpy as np

from ._shared import fittest, ranking, rounded


def steps(run, x, f, b=1):
    n = len(x)
    flames, scores = x[ranking(f)], np.sort(f)
    while True:
        burning = rounded(n - run.progress * (n - 1))
        a = -1 - run.progress
        t = (a - 1) * np.array([1 - run.random.uniforms() for _ in x]) + 1
        centres = flames[np.minimum(np.arange(n), burning - 1)]
        y, g = yield abs(flames - x) * np.exp(b * t) * np.cos(2 * np.pi * t) + centres
        flames, scores = fittest(n, flames, scores, x, f)  # the generation before
        x, f = y, g


CASES = [{"b": 0.5}]
MUTANTS = [
    ("scores, x, f)", "scores, y, g)"),
    ("abs(flames - x)", "abs(centres - x)"),
    ("run.progress * (n - 1)", "run.progress * (n - 2)"),
]
