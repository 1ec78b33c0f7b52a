"""The chaotic bat algorithm, by the rules of a third party's CBA.m."""

from itertools import count

import numpy as np

from ._bats import Bats
from ._shared import batches, keep


def steps(run, x, f, max_frequency=2, gamma=0.9, batch=None):
    bats = Bats(run, x, 0, max_frequency, gamma)
    for t in count(1):
        for group in batches(range(len(x)), batch):
            y, record = [], run.best_value
            for i in group:
                flown = bats.fly(i, run.random.uniform())
                y.append(bats.walk(i, run.best if bats.pulses(i) else flown))
            y, g = yield y
            keep(x, f, group, y, g, g <= f[group])
            for i, value in zip(group, g, strict=True):
                if value <= record and bats.is_loud(i):
                    bats.shrink_rate(i, t)
                    a = bats.loudness[i]
                    bats.loudness[i] = 2.3 * a * a * np.sin(np.pi * a)
                record = min(record, value)


CASES = [{"max_frequency": 1.0, "gamma": 0.1}]
MUTANTS = [
    ("2.3 * a", "2.2 * a"),
    ("g <= f[group]", "g < np.inf"),
    ("self.run.best - self.x[i]", "self.x[i] - self.run.best"),
]
