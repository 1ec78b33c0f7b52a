"""The Runge Kutta optimiser, as in its authors' RUN.m.

Departure: all members search, then some try an enhanced point, and then some retry. The program
takes one member through all three, and its enhanced step overwrites the population's mean.
"""

import numpy as np

from ._shared import batches, keep


def slope(random, good, bad, dx):
    c = (1 + random.index(2)) * (1 - random.uniform(1, 0))
    u = [random.uniform() for _ in range(4)]
    r1, r2 = random.uniforms(2, len(dx))
    k1 = 0.5 * (u[0] * bad - c * good)
    k2 = 0.5 * (u[1] * (bad + r2 * k1 * dx / 2) - (c * good + r1 * k1 * dx / 2))
    k3 = 0.5 * (u[2] * (bad + r2 * k2 * dx / 2) - (c * good + r1 * k2 * dx / 2))
    k4 = 0.5 * (u[3] * (bad + r2 * k3 * dx) - (c * good + r1 * k3 * dx))
    return (k1 + 2 * k2 + 2 * k3 + k4) / 6


def steps(run, x, f, a=20, b=12, partner="random", batch=None):
    random, n = run.random, len(x)
    sf, dx, rejected, retry_chance = np.zeros(n), x.copy(), x.copy(), np.zeros(n)

    def search(i, s, mean):
        others = random.three_others(n, i)
        winner = f[others].argmin()
        # Departure: the program takes the place among the three for a member's number.
        k = others[winner] if partner == "random" else winner
        sf[i] = 2 * (0.5 - random.uniform()) * a * np.exp(-b * s)
        gamma = (
            (x[i] - random.uniforms() * (run.high - run.low)) * random.uniform() * np.exp(-4 * s)
        )
        step = (run.best - random.uniform() * mean + gamma) * random.uniforms()
        dx[i] = 2 * random.uniforms() * abs(step)
        if random.uniform() < 0.5:
            base = np.where(random.uniforms() < 0.5, x[i], x[others[0]])
            gap = run.best - base
        else:
            base, gap = run.best, x[others[0]] - x[others[1]]
        g, r = 2 * random.uniform(), np.where(random.uniforms() < 0.5, 1, -1)
        mu = 0.5 + 0.1 * random.normal_row()
        good, bad = (x[i], x[k]) if f[i] < f[k] else (x[k], x[i])
        return base + r * sf[i] * g * base + sf[i] * slope(random, good, bad, dx[i]) + mu * gap

    def enhance(i):
        fade, r = np.exp(-5 * random.uniform() * run.progress), random.index(3) - 1
        mean = x[random.three_others(n, i)].mean(axis=0)
        beta = random.uniforms()
        new = beta * run.best + (1 - beta) * mean
        w, u = 2 * random.uniforms(2, run.dim) * [[fade], [1]]
        noise, retry_chance[i] = random.normal_row(), w[random.index(run.dim)]
        near = new + r * w * abs(new - mean + noise)
        return np.where(w < 1, near, new - mean + r * w * abs(u * new - mean + noise))

    def retry(i):
        shrunk = rejected[i] - random.uniform(1, 0) * rejected[i]
        pull = 2 * random.uniforms() * run.best - rejected[i]
        return shrunk + sf[i] * (slope(random, x[i], rejected[i], dx[i]) + pull)

    def phase(members, move, chance, *arguments):
        """Returns the members that go on. `chance` is told whether a member has improved."""
        going_on = []
        for group in batches(members, batch):
            y, g = yield [move(i, *arguments) for i in group]
            improved, rejected[group] = g < f[group], y
            keep(x, f, group, y, g, improved)
            outcomes = zip(group, improved, strict=True)
            going_on += [i for i, better in outcomes if random.uniform() < chance(i, better)]
        return going_on

    while True:
        some = yield from phase(range(n), search, lambda *_: 0.5, run.progress, x.mean(axis=0))
        some = yield from phase(some, enhance, lambda i, better: 0 if better else retry_chance[i])
        yield from phase(some, retry, lambda *_: 0)


CASES = [{"a": 2.0, "b": 3.0}]
MUTANTS = [
    ("k1 + 2 * k2", "k1 + k2"),
    ("mean + gamma", "mean - gamma"),
    ("abs(u * new - mean", "abs(new - mean"),
]
