"""L-SRTDE, as RDEx.cpp has it beneath its own additions. A member is (point, value).

Departure: the ring is updated after each batch, and starts unsorted. The four members of a mutation
may coincide, where the program draws again. A generation with no gain leaves the memory alone.
"""

import numpy as np

from ._differential import crossover_draws, lehmer, normal_rate
from ._shared import batches

MEMORY = 5


def value(member):
    return member[1]


class Lsrtde:
    def __init__(self, run, x, f, batch):
        self.run, self.random, self.batch = run, run.random, batch
        self.first_size = len(x)
        self.newest = list(zip(x, f, strict=True))
        self.top = sorted(self.newest, key=value)
        self.ranked = sorted(range(len(x)), key=f.__getitem__)  # slots of the ring
        self.next_slot, self.success_rate = 0, 0.5
        self.rates, self.slot = np.ones(MEMORY), 0

    def choose(self):
        """The guide, the two ends of the difference, the factor, the rate, and the kind."""
        random, n = self.random, len(self.top)
        a = self.newest[self.ranked[random.roulette(np.exp(-3 * np.arange(n) / n))]]
        p = self.top[random.index(max(2, int(n * 0.7 * np.exp(-7 * self.success_rate))))]
        b = self.top[random.index(n)]
        factor = 0.4 + 0.25 * np.tanh(5 * self.success_rate) + 0.02 * random.normal()
        return p, a, b, factor, normal_rate(random, self.rates[random.index(MEMORY)], 0.05), 0

    def trial(self, row, x, mutant, crosses):
        return np.where(crosses, mutant, x)

    def steps(self):
        while True:
            n, successes, outcomes, written = len(self.top), [], [], set()
            for group in batches(range(n), self.batch):
                trials, notes = [], []
                for row, draws in enumerate(crossover_draws(self.run, len(group))):
                    x, parent_value = self.newest[self.random.index(n)]
                    (p, _), (a, _), (b, _), factor, rate, kind = self.choose()
                    mutant = x + factor * (p - x) + factor * (a - b)
                    trials.append(self.trial(row, x, mutant, draws < rate))
                    notes.append((parent_value, (draws < rate).mean(), factor, kind))
                y, g = yield [self.run.redraw(trial) for trial in trials]
                for point, new, (old, *note) in zip(y, g, notes, strict=True):
                    if new <= old:
                        successes.append((point, new))
                        outcomes.append((old - new, *note))
                        self.newest[self.next_slot] = successes[-1]
                        written.add(self.next_slot)
                        self.next_slot = (self.next_slot + 1) % n
            self.success_rate = len(successes) / n
            self.adapt(*np.reshape(outcomes, (-1, 4)).T)
            size = int((4 - self.first_size) * self.run.progress + self.first_size)
            self.top = sorted(self.top + successes, key=value)[:size]
            self.shrink_ring(size, written)

    def adapt(self, gains, shares, factors, kinds):
        if gains.any():
            self.rates[self.slot] = 0.5 * (lehmer(shares, gains) + self.rates[self.slot])
            self.slot = (self.slot + 1) % MEMORY

    def shrink_ring(self, size, written):
        ranked = sorted(self.ranked, key=lambda k: (value(self.newest[k]), k in written))[:size]
        kept = sorted(ranked)
        self.newest, self.ranked = [self.newest[k] for k in kept], [kept.index(k) for k in ranked]
        self.next_slot = sum(k < self.next_slot for k in kept) % size


def steps(run, x, f, batch=32):
    return Lsrtde(run, x, f, batch).steps()


def POPULATION(run):
    return 20 * run.dim


MAX_EVALS = 2000
CASES = [{"population": 20, "batch": 1, "max_evals": 600}]
MUTANTS = [
    ("-7 * self.success_rate", "-6 * self.success_rate"),
    ("0.5 * (lehmer(shares, gains) + self.rates[self.slot])", "lehmer(shares, gains)"),
    ("new <= old", "new < old"),
]
