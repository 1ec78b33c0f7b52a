"""The chaotic grey wolf optimiser, by the rules of mealpy's."""

import numpy as np

from ._shared import keep, ranking


def steps(run, x, f, a=2):
    term = 0.7
    while True:
        leaders, amplitude = x[ranking(f)[:3]], a * (1 - run.progress)
        y = np.zeros_like(x)
        for i in range(len(x)):
            for _ in range(2):  # cos(4 arccos term), in a form that rounds as cmeta's does
                term = 2 * term * term - 1
            c = (term + 1) / 2  # Departure: mealpy clips the term to [0, 1].
            for leader in leaders:
                r1, r2 = run.random.uniform_pairs()
                y[i] += leader - amplitude * (2 * c * r1 - 1) * abs(2 * c * r2 * leader - x[i])
        y, g = yield y / 3
        keep(x, f, range(len(x)), y, g, g < f)


CASES = [{"a": 1.0}]
MUTANTS = [
    ("2 * c * r2", "2 * r2"),
    ("term = 0.7", "term = 0.6"),
    ("g < f)", "g < np.inf)"),
]
