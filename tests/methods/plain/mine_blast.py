"""The mine blast algorithm, as in a third party's mba.m."""

from itertools import count

import numpy as np


def steps(run, x, f, exploration=10, damping=True):
    n, random = len(x), run.random
    cosines = np.cos(2 * np.pi * np.arange(1, n + 1) / n)[:, None]
    d, factors, before = np.tile(run.high - run.low, (n, 1)), 1, 0
    for k in count(1):
        mine, mine_value = run.best, run.best_value
        # Departure: exp(-k / alpha) with k / K as the share of the budget, and alpha from the sum
        # over all k, where the program leaves out the exploration.
        cut, before = np.finfo(float).eps ** (run.progress**2 - before**2), run.progress
        if k <= exploration:
            d *= np.array([random.normal_row() for _ in x]) ** 2
            y = d * cosines + factors * mine
        else:
            y = d * [random.uniforms() for _ in x] * cosines + factors * mine
            d *= cut
        d[run.outside(y).any(axis=1)] *= cut
        x, f = yield y
        if damping:
            dx, df = x - mine, (f - mine_value)[:, None]
            with np.errstate(all="ignore"):
                factors = np.exp(-np.sqrt(abs(df / dx / np.hypot(dx, df))))
            factors[np.isnan(factors)] = 1


CASES = [{"exploration": 3}]
MUTANTS = [
    ("        d[run.outside(y).any(axis=1)] *= cut\n", ""),
    ("exploration=10", "exploration=9"),
    ("np.hypot(dx, df)", "dx"),
]
