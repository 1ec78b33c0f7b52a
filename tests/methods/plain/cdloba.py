"""The bat algorithm with an opposite population, by the rules of a third party's CDLOBA.m."""

from itertools import count

from ._bats import Bats
from ._shared import batches


def steps(run, x, f, max_frequency=2, gamma=0.9, alpha=0.9, batch=None):
    bats, candidates = Bats(run, x, 1, max_frequency, gamma), x.copy()
    for t in count(1):
        for group in batches(range(len(x)), batch):
            # Departure: the program halves low + high, and evaluates the candidates again.
            yield run.low + run.high - candidates[group]
        for group in batches(range(len(x)), batch):
            for i in group:
                candidates[i] = bats.fly(i, run.random.uniforms())
                if bats.pulses(i):
                    candidates[i] = bats.walk(i, run.best)
            candidates[group], g = yield candidates[group]
            for i, value in zip(group, g, strict=True):
                if value <= f[i] and bats.is_loud(i):
                    x[i], f[i] = candidates[i], value
                    bats.loudness[i] *= alpha
                    bats.shrink_rate(i, t)


CASES = [{"max_frequency": 1.0, "gamma": 0.1, "alpha": 0.7}]
MUTANTS = [
    ("run.high - candidates[group]", "run.high - x[group]"),
    ("alpha=0.9", "alpha=0.95"),
    ("self.v[i] += ", "self.v[i] = "),
]
