"""RDEx, as in its authors' RDEx.cpp, on top of L-SRTDE."""

import numpy as np

from ._differential import lehmer, normal_rate, positive_cauchy
from .lsrtde import MEMORY, Lsrtde, value


class Rdex(Lsrtde):
    def __init__(self, run, x, f, batch, noise_rate, noise_scale):
        super().__init__(run, x, f, batch)
        self.noise_rate, self.scales = noise_rate, noise_scale * (run.high - run.low)
        self.factors, self.ordered_share = np.ones(MEMORY), 0.7

    def choose(self):
        random, progress, n = self.random, self.run.progress, len(self.top)
        if progress < 0.7 or random.uniform() >= self.ordered_share:
            return super().choose()
        k, weights = random.index(MEMORY + 1), n - np.arange(n)
        p = self.top[random.roulette(weights[: max(2, int(n * 0.17 * (1 - 0.5 * progress)))])]
        a = self.newest[self.ranked[random.roulette(weights)]]
        best, medium, worst = sorted([p, a, self.top[random.roulette(weights)]], key=value)
        rate = normal_rate(random, [*self.rates, 0.9][k], 0.1)
        return best, medium, worst, positive_cauchy(random, [*self.factors, 0.9][k], 0.1), rate, 1

    def trial(self, row, x, mutant, crosses):
        trial = np.where(crosses, mutant, x)
        if self.random.uniform() < self.noise_rate:
            # Departure: a crossed coordinate that equals the parent's gets noise too. Where the
            # mutation's terms cancel, rounding decides whether it does.
            cancels = crosses & (abs(mutant - x) < 1e-14)
            for ours in self.run.peek()[row : row + 1] if cancels.any() else ():
                crosses = crosses & ~(cancels & (abs(ours - x) > 1e-13))
            for j in np.flatnonzero(~crosses):
                trial[j] += self.scales[j] * self.random.cauchy()
        return trial

    def adapt(self, gains, shares, factors, kinds):
        if gains.any():
            self.factors[self.slot] = lehmer(factors, gains)
        # Departure: every success counts. The program counts only each parent's last trial.
        ordered, other = gains[kinds == 1].sum(), gains[kinds == 0].sum()
        self.ordered_share = ordered / (ordered + other) if ordered and other else 0.7
        super().adapt(gains, shares, factors, kinds)


def steps(run, x, f, batch=32, noise_rate=0.4, noise_scale=0.1 / 200):
    return Rdex(run, x, f, batch, noise_rate, noise_scale).steps()


def POPULATION(run):
    return 18 * run.dim


MAX_EVALS = 2000
CASES = [{"population": 30, "batch": 1, "noise_rate": 0.7, "noise_scale": 0.01, "max_evals": 600}]
MUTANTS = [
    ("return best, medium, worst", "return best, worst, medium"),
    ("ordered / (ordered + other)", "other / (ordered + other)"),
    ("n * 0.17", "n * 0.2"),
]
