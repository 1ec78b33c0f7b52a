"""L-SHADE, as in Tanabe's MATLAB program. The members are kept in order, the best first."""

import numpy as np

from ._differential import crossover_draws, lehmer, normal_rate, positive_cauchy
from ._shared import keep, ranking, rounded

TERMINAL = -1


class Lshade:
    first_memory, spread = (0.5, 0.5), 0.1

    def __init__(self, run, x, f, memory, elite, archive):
        self.run, self.random, self.first_size = run, run.random, len(x)
        self.memory_size, self.elite, self.archive_ratio = memory, elite, archive
        self.begin(x, f)

    def begin(self, x, f):
        self.x, self.f, self.archive = x[ranking(f)], np.sort(f), []
        self.memory, self.slot = np.tile(self.first_memory, (self.memory_size, 1)), 0

    def steps(self):
        while True:
            yield from self.generation()
            self.shrink(rounded(self.first_size + (4 - self.first_size) * self.run.progress))

    def generation(self):
        draws = crossover_draws(self.run, len(self.x))
        trials, controls = [], []
        for i, parent in enumerate(self.x):
            controls.append(self.controls(self.random.index(self.memory_size)))
            factor, rate = controls[-1]
            trials.append(
                self.repair(np.where(draws[i] < rate, self.mutant(i, factor), parent), parent)
            )
        self.select(*(yield trials), np.array(controls))

    def controls(self, k):
        return self.draw_around(*self.memory[k])

    def draw_around(self, factor, rate):
        rate = 0 if rate == TERMINAL else normal_rate(self.random, rate, self.spread)
        return positive_cauchy(self.random, factor, self.spread), rate

    def elite_share(self):
        return self.elite

    def pull(self, factor):
        return factor

    def mutant(self, i, factor):
        x, n = self.x, len(self.x)
        p = self.random.index(max(rounded(self.elite_share() * n), 2))
        a = self.random.index_other_than(n, i)
        while (b := self.random.index_other_than(n + len(self.archive), i)) == a:
            pass
        tail = x[b] if b < n else self.archive[b - n][0]
        return x[i] + self.pull(factor) * (x[p] - x[i]) + factor * (x[a] - tail)

    def repair(self, trial, parent):
        bound = np.clip(trial, self.run.low, self.run.high)
        return np.where(self.run.outside(trial), (parent + bound) / 2, trial)

    def select(self, y, g, controls):
        x, f = self.x, self.f
        won, room = g < f, rounded(self.archive_ratio * len(x))
        # Departure: a full archive loses a random entry for each new one, and shrinks from its end.
        # The program adds them all, drops duplicates, and keeps a random part.
        for entry in zip(x[won], f[won], strict=True):
            if len(self.archive) < room:
                self.archive.append(entry)
            elif room:
                self.archive[self.random.index(room)] = entry
        if won.any():
            gains, (factors, rates) = (f - g)[won], controls[won].T
            # Departure: in the program a terminal rate is never overwritten.
            self.remember(lehmer(factors, gains), lehmer(rates, gains) if rates.any() else TERMINAL)
            self.slot = (self.slot + 1) % self.memory_size
        keep(x, f, range(len(x)), y, g, g <= f)  # Departure: the program keeps an equal parent.
        self.x, self.f = x[ranking(f)], np.sort(f)

    def remember(self, factor, rate):
        self.memory[self.slot] = factor, rate

    def shrink(self, size):
        self.x, self.f = self.x[:size], self.f[:size]
        del self.archive[rounded(self.archive_ratio * len(self.x)) :]


def steps(run, x, f, memory=5, elite=0.11, archive=1.4):
    return Lshade(run, x, f, memory, elite, archive).steps()


def POPULATION(run):
    return 18 * run.dim


MAX_EVALS = 2000
CASES = [{"population": 12, "memory": 2, "elite": 0.4, "archive": 0.0}]
MUTANTS = [
    ("lehmer(factors, gains)", "np.average(factors, weights=gains)"),
    ("(parent + bound) / 2", "bound"),
    ("elite=0.11", "elite=0.12"),
]
