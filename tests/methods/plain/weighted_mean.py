"""The weighted mean of vectors, as in its authors' INFO.m.

Departure: the best, the better and the worst vector are members as they are now. The program keeps
copies of the last two, and of all three values, from the start of the generation.
"""

import numpy as np

from ._shared import batches, keep, ranking


def weighted_mean(x, f, a, b, c):
    """Departure: for the best, better and worst, the program's second gap repeats its first."""
    gaps = np.array([f[a] - f[b], f[a] - f[c], f[b] - f[c]])
    ratios = np.where(gaps == 0, 0, gaps / max(f[a], f[b], f[c]))
    w = np.cos(gaps + np.pi) * np.exp(-abs(ratios))
    return w @ [x[a] - x[b], x[a] - x[c], x[b] - x[c]] / (w.sum() + 1)


def steps(run, x, f, c=2, d=4, batch=None):
    random, n = run.random, len(x)

    def move(i, alpha, better, worst):
        best, others = f.argmin(), random.three_others(n, i)
        delta, r = 2 * random.uniform() * alpha - alpha, random.uniform(0.1, 0.5)
        epsilon = 1e-25 * random.uniform()
        wm1 = delta * weighted_mean(x, f, *others) + epsilon
        wm2 = delta * weighted_mean(x, f, best, better, worst) + epsilon
        rule = r * wm1 + (1 - r) * wm2
        if random.uniform() < 0.5:
            return search_locally(rule, best, better, others)
        return combine(i, rule, 2 * random.uniform() * alpha - alpha, best, better, *others)

    def combine(i, rule, sigma, best, better, a, b, c):
        def update(base, head, tail):
            acceleration = random.normal() * (x[head] - x[tail]) / (f[head] - f[tail] + 1)
            return x[base] + sigma * random.uniform() * rule + acceleration

        if random.uniform() < 0.5:
            z1, z2 = update(i, best, a), update(best, a, b)
        else:
            z1, z2 = update(a, b, c), update(better, a, b)
        mu = 0.05 * random.normal_row()
        u = np.where(random.uniforms() < 0.5, z1, z2) + mu * abs(z1 - z2)
        return np.where(random.uniforms() < 0.5, u, x[i])

    def search_locally(rule, best, better, others):
        each, pull = random.uniform() < 0.5, random.normal()
        if random.uniform() < 0.5:
            centre, gap = x[best], x[best] - x[others[0]]
        else:
            phi, draw = random.uniform(), random.uniform()
            centre = phi * x[others].mean(0) + (1 - phi) * (phi * x[better] + (1 - phi) * x[best])
            v1, v2 = (1, draw) if each else (2 * draw, 1)
            gap = v1 * x[best] - v2 * centre
        return centre + (random.normal_row() if each else random.normal()) * (rule + pull * gap)

    order = np.arange(n)
    while True:
        order = order[ranking(f[order])]
        shared = c * np.exp(-d * run.progress), order[1 + random.index(4)], order[-1]
        for group in batches(range(n), batch):
            with np.errstate(all="ignore"):  # on whole values the rule can divide by zero
                y = np.array([move(i, *shared) for i in group])
            y, g = yield np.where(np.isfinite(y), y, run.peek())
            keep(x, f, group, y, g, g < f[group])


CASES = [{"c": 1.0, "d": 2.0}]
MUTANTS = [
    ("np.cos(gaps + np.pi)", "np.cos(gaps)"),
    ("mu = 0.05", "mu = 0.1"),
    ("v2 * centre", "centre"),
]
