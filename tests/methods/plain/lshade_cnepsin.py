"""LSHADE-cnEpSin, as in its authors' LSHADE_cnEpSin.m, on top of L-SHADE."""

from itertools import permutations

import numpy as np

from ._differential import crossover_draws, lehmer, positive_cauchy
from ._shared import ranking, rounded
from .lshade import Lshade

LEARNING_PERIOD = 20


class LshadeCnepsin(Lshade):
    def __init__(self, *arguments, rotation, neighbourhood):
        super().__init__(*arguments)
        self.rotation, self.neighbourhood = rotation, neighbourhood
        self.frequencies, self.tallies, self.t = np.full(self.memory_size, 0.5), [], 0

    def choose_sinusoid(self):
        if self.run.progress > 0.5:
            return None
        if self.t <= LEARNING_PERIOD:
            return 0 if self.random.uniform() < 0.5 else 1
        good, bad = np.sum(self.tallies[-LEARNING_PERIOD:], axis=0).T
        fixed, adaptive = good / (good + bad)
        return 0 if fixed > adaptive else 1

    def generation(self):
        run, random, x = self.run, self.random, self.x
        self.t += 1
        sinusoid, rotates = self.choose_sinusoid(), random.uniform() < self.rotation
        # Departure: the program has G for four dimensions. This is t / G for any linear reduction.
        share = np.log(1 - (1 - 4 / self.first_size) * run.progress) / np.log(4 / self.first_size)
        draws, mutants, controls = crossover_draws(run, len(x)), [], []
        for i, parent in enumerate(x):
            k = random.index(self.memory_size)
            factor, rate = self.controls(k)
            frequency = positive_cauchy(random, self.frequencies[k], 0.1)
            if sinusoid == 0:
                factor = 0.5 * (np.sin(2 * np.pi * 0.5 * self.t + np.pi) * (1 - share) + 1)
            elif sinusoid == 1:
                factor = 0.5 * (np.sin(2 * np.pi * frequency * self.t) * share + 1)
            mutants.append(self.repair(self.mutant(i, factor), parent))
            controls.append((factor, rate, frequency))
        controls = np.array(controls)
        if rotates:
            y, g = yield self.cross_along_axes(np.array(mutants), controls[:, 1])
        else:
            y, g = yield np.where(draws < controls[:, 1:2], mutants, x)

        won = g < self.f
        if won.any():
            self.frequencies[self.slot] = lehmer(controls[won, 2], (self.f - g)[won])
        if sinusoid is not None:
            self.tallies.append(np.ones((2, 2)))
            self.tallies[-1][sinusoid] = won.sum(), (~won).sum()
        self.select(y, g, controls[:, :2])

    def cross_along_axes(self, mutants, rates):
        run, x = self.run, self.x
        nearest = ranking(np.linalg.norm(x - x[0], axis=1))
        values, axes = np.linalg.eigh(np.cov(x[nearest[: rounded(self.neighbourhood * len(x))]].T))
        crosses = np.zeros(x.shape, dtype=bool)
        for row, rate in zip(crosses, rates, strict=True):
            forced = self.random.index(run.dim)
            row[:] = self.random.uniforms() < rate
            row[forced] = True
        if np.diff(values).min() <= 1e-6 * values.max():  # the few last members leave the axes open
            return run.peek()
        # The eigenvectors may come in any order.
        orders = axes.T[list(permutations(range(run.dim)))].transpose(0, 2, 1)
        trials = np.where(crosses, mutants @ orders, x @ orders) @ orders.transpose(0, 2, 1)
        return trials[
            abs(np.clip(trials, run.low, run.high) - run.peek()).max(axis=(1, 2)).argmin()
        ]


def steps(run, x, f, memory=5, elite=0.11, archive=1.4, rotation=0.4, neighbourhood=0.5):
    shared = run, x, f, memory, elite, archive
    return LshadeCnepsin(*shared, rotation=rotation, neighbourhood=neighbourhood).steps()


def POPULATION(run):
    return 18 * run.dim


MAX_EVALS = 4000
CASES = [{"population": 24, "max_evals": 2000, "rotation": 0.2, "neighbourhood": 0.9}]
MUTANTS = [
    ("self.t) * share + 1", "self.t) + 1"),
    ("neighbourhood=0.5", "neighbourhood=0.6"),
    ("fixed > adaptive", "fixed < adaptive"),
]
