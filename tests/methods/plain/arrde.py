"""ARRDE, as in its authors' arrde.cpp at commit 447e467 of the Minion library.

Departure: restarts do not avoid where earlier runs ended. The stores are rings of twice the first
population, and the first run's improvements share one with the archives of later runs.
"""

import numpy as np

from ._shared import ranking, rounded
from .jso import Jso, restrained

LAST_REFINEMENT = 0.9


class Ring:
    def __init__(self, size):
        self.size, self.count, self.entries = size, 0, {}

    def extend(self, entries):
        for entry in entries:
            self.entries[self.count % self.size] = entry
            self.count += 1

    def listed(self):
        return list(self.entries.values())


class Arrde(Jso):
    spread, phase = 0.05, "first"

    def controls(self, k):
        controls = self.draw_around(*self.memory[k])
        if self.phase != "first":
            return controls
        return restrained(*controls, self.run.progress / LAST_REFINEMENT)

    def elite_share(self):
        return self.elite

    def pull(self, factor):
        return factor

    def repair(self, trial, parent):
        low, high = self.run.low, self.run.high
        for j in np.flatnonzero(self.run.outside(trial)):
            bound = np.clip(trial[j], low[j], high[j])
            back = np.clip(bound - trial[j], low[j] - high[j], high[j] - low[j])
            trial[j] = bound + self.random.uniform() * back
        return trial

    def remember(self, factor, rate):
        super().remember(factor, rate)
        if self.slot == self.memory_size - 1:
            self.memory[self.slot] = 0.9

    def planned_size(self):
        dim, progress, first = self.run.dim, self.run.progress, self.first_size
        if progress <= LAST_REFINEMENT:
            t, power = progress / LAST_REFINEMENT, 1.17 + 2.075 * np.exp(-0.0567 * dim)
        else:
            t, power = (progress - LAST_REFINEMENT) / (1 - LAST_REFINEMENT), 2
            first = max(2 * dim, first / 4)
        return rounded(first - (first - max(4, dim / 2)) * (1 - (1 - t) ** power))

    def steps(self):
        run = self.run
        records, spares = Ring(2 * self.first_size), Ring(2 * self.first_size)
        best_recorded, restarts, is_last, tolerance = np.inf, 0, False, 1e-5
        while True:
            before = self.f[0]
            yield from self.generation()
            if self.phase == "first" and self.f[0] < before:
                spares.extend([(run.best, run.best_value)])
            self.shrink(self.planned_size())
            turns_last = run.progress > LAST_REFINEMENT and not is_last
            if not turns_last and (self.x.std(axis=0) / (run.high - run.low)).max() > tolerance:
                continue

            is_record, best_recorded = self.f[0] < best_recorded, min(best_recorded, self.f[0])
            records.extend(zip(self.x.copy(), self.f.copy(), strict=True))
            spares.extend(self.archive if self.phase != "first" else [])
            if self.phase != "restart":
                # Departure: the program draws a refinement's memory from all that it has kept.
                learned = self.memory
            retries = not is_record and restarts < rounded(1 + 4 * run.progress)
            if not turns_last and (self.phase != "restart" or retries):
                self.begin(*(yield run.scatter(len(self.x))))
                self.phase, restarts, tolerance = "restart", restarts + 1, 1e-5
                continue
            members = self.gather(records.listed(), spares.listed())
            if turns_last:
                members[0], is_last = (run.best, run.best_value), True
            self.begin(*map(np.array, zip(*members, strict=True)))
            self.phase, restarts, self.memory = "refinement", 0, learned.copy()
            tolerance = 1e-13 if is_last else 1e-7  # Departure: the program's is always 1e-7.

    def gather(self, records, spares):
        size = self.planned_size()
        for i in range(min(size, len(records))):
            k = i + self.random.index(len(records) - i)
            records[i], records[k] = records[k], records[i]
        members = (records + [spares[k] for k in ranking([value for _, value in spares])])[:size]
        while len(members) < size:
            members.append(members[self.random.index(len(members))])
        return members


def steps(run, x, f, memory=6, elite=0.11, archive=1):
    return Arrde(run, x, f, memory, elite, archive).steps()


def POPULATION(run):
    return int(run.dim * (2 + 5.756 * (np.log10(run.max_evals / run.dim) - 2) ** 1.609))


MAX_EVALS = 3000
CASES = [{"population": 10, "max_evals": 8000}, {"population": 60, "max_evals": 300, "memory": 3}]
MUTANTS = [
    ("1.17 + 2.075", "1.17 - 2.075 * 0.1"),
    ("0, learned.copy()", "0, self.memory"),
    ("spread, phase = 0.05", "spread, phase = 0.1"),
]
