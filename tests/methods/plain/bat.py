"""The bat algorithm, as in Yang's bat_algorithm_new.m, or a collection's BA.m if "individual"."""

from itertools import count

import numpy as np

from ._bats import Bats
from ._shared import batches, keep


def steps(run, x, f, max_frequency=2, gamma=0.1, alpha=0.97, loudness="shared", batch=None):
    bats = Bats(run, x, 1, max_frequency, gamma)
    rule = shared if loudness == "shared" else individual
    for t in count(1):
        for group in batches(range(len(x)), batch):
            yield from rule(run, bats, f, group, t, alpha)


def shared(run, bats, f, group, t, alpha):
    # Departure: the pulse rate is one generation ahead. The program's is 0 in the first.
    rate, loudness = 1 - np.exp(-bats.gamma * t), alpha**t
    y = []
    for i in group:
        y.append(bats.fly(i, -run.random.uniform()))  # away from the best point
        if run.random.uniform() < rate:
            y[-1] = run.best + 0.1 * run.random.normal_row() * loudness
    y, g = yield y
    quiet = [run.random.uniform() > loudness for _ in group]
    keep(bats.x, f, group, y, g, (g <= f[group]) & quiet)


def individual(run, bats, f, group, t, alpha):
    y, record = [], run.best_value
    for i in group:
        y.append(bats.fly(i, run.random.uniform()))
        if bats.pulses(i):
            y[-1] = bats.walk(i, run.best)
    y, g = yield y
    keep(bats.x, f, group, y, g, g <= f[group])
    for i, value in zip(group, g, strict=True):
        if value < record and bats.is_loud(i):
            bats.loudness[i] *= alpha
            bats.shrink_rate(i, t)
        record = min(record, value)


CASES = [{"loudness": "individual", "max_frequency": 1.0, "batch": 5}]
MUTANTS = [
    ("-run.random.uniform()", "run.random.uniform()"),
    ("(g <= f[group]) & quiet", "g <= f[group]"),
    ("            bats.shrink_rate(i, t)\n", ""),
]
