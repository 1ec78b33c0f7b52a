"""The chaotic bat algorithm with a black hole, by the rules of a third party's RCBA.m."""

from itertools import count

import numpy as np

from ._bats import Bats
from ._shared import batches, keep, tent


def steps(run, x, f, max_frequency=2, gamma=0.9, batch=None):
    random, bats = run.random, Bats(run, x, 0, max_frequency, gamma)
    bats.rates[:] = 0.5
    for t in count(1):
        offset, p = random.normal(), random.uniform()
        for group in batches(range(len(x)), batch):
            y = []
            for i in group:
                y.append(bats.fly(i, random.uniform()))
                if bats.pulses(i):
                    walked = bats.walk(i, run.best)
                    y[-1] = np.where(random.uniforms() < p, run.best + offset, walked)
                bats.loudness[i] = tent(bats.loudness[i])
                bats.shrink_rate(i, t)
            y, g = yield y
            keep(x, f, group, y, g, g <= f[group])


CASES = [{"max_frequency": 1.0, "gamma": 2.0}]
MUTANTS = [
    ("run.best + offset", "run.best"),
    ("gamma=0.9", "gamma=0.8"),
    ("g <= f[group]", "g < np.inf"),
]
