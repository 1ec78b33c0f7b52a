"""jSO, as in the Minion library's jso.cpp, on top of L-SHADE."""

import numpy as np

from ._shared import rounded
from .lshade import TERMINAL, Lshade


def restrained(factor, rate, progress):
    if progress < 0.25:
        rate = max(rate, 0.7)
    if progress < 0.5:
        rate = max(rate, 0.6)
    return (min(factor, 0.7) if progress < 0.6 else factor), rate


class Jso(Lshade):
    first_memory = (0.3, 0.8)

    def controls(self, k):
        # Departure: Minion's last pair becomes 0.9 only when its turn to be written has come.
        centres = (0.9, 0.9) if k == self.memory_size - 1 else self.memory[k]
        return restrained(*self.draw_around(*centres), self.run.progress)

    def elite_share(self):
        return self.elite - self.elite / 2 * self.run.progress

    def pull(self, factor):
        return factor * (
            0.7 if self.run.progress < 0.2 else 0.8 if self.run.progress < 0.4 else 1.2
        )

    def remember(self, factor, rate):
        # Departure: Minion averages the terminal mark as if it were a rate.
        old_factor, old_rate = np.maximum(self.memory[self.slot], 0)
        mean_rate = TERMINAL if rate == TERMINAL else (rate + old_rate) / 2
        self.memory[self.slot] = (factor + old_factor) / 2, mean_rate


def steps(run, x, f, memory=5, elite=0.25, archive=1):
    return Jso(run, x, f, memory, elite, archive).steps()


def POPULATION(run):
    return rounded(25 * np.sqrt(run.dim) * np.log(run.dim))


MAX_EVALS = 2000
CASES = [{"population": 20, "memory": 3, "elite": 0.5, "archive": 2.0}, {"max_evals": 5000}]
MUTANTS = [
    ("else 1.2", "else 1.0"),
    ("(factor + old_factor) / 2", "factor"),
    ("self.elite - self.elite / 2", "self.elite + self.elite / 2"),
]
