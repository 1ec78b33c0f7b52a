"""Comparators in plain NumPy, sharing no code with cmeta, as a second implementation.

Each is a generator: it yields points, and is sent them back clipped, with their values.
`s` is the share of the budget that is spent, and `b` the best point so far.
"""

import math

import numpy as np


class Trial:
    """The state that a rule may read."""

    def __init__(self, problem, size, max_evals, seed):
        self.rng = np.random.default_rng(seed)
        self.low, self.high = problem.bounds.T
        self.problem, self.max_evals = problem, max_evals
        self.n, self.d = size, problem.dim
        self.evals, self.record = 0, np.inf

    def u(self, *shape):
        return self.rng.random(shape or (self.n, self.d))

    def normals(self):
        return self.rng.normal(size=(self.n, self.d))

    def levy(self):
        sigma = (math.gamma(2.5) * math.sin(0.75 * math.pi) / math.gamma(1.25) / 1.5 / 2**0.25) ** (
            2 / 3
        )
        return sigma * self.normals() / abs(self.normals()) ** (2 / 3)

    def scatter(self):
        return self.low + self.u() * (self.high - self.low)

    def evaluate(self, points):
        points = np.clip(points, self.low, self.high)
        values = self.problem(points)
        if values.min() < self.record:
            self.record, self.b = values.min(), points[values.argmin()].copy()
        self.evals += len(points)
        self.s = self.evals / self.max_evals
        return points, values

    def run(self, rule):
        steps = rule(self, *self.evaluate(self.scatter()))
        points = next(steps)
        while self.evals < self.max_evals:
            points = steps.send(self.evaluate(points))
        return self.record


def keep(x, f, y, g):
    moves = g <= f
    x[moves], f[moves] = y[moves], g[moves]


def pso(t, x, f):
    v, own, limit = 0, x.copy(), 0.2 * (t.high - t.low)
    while True:
        v = (0.9 - 0.5 * t.s) * v + 2 * t.u() * (own - x) + 2 * t.u() * (t.b - x)
        v = np.clip(v, -limit, limit)
        aim = x + v
        x, g = yield aim
        v = np.where(x == aim, v, -0.5 * v)
        keep(own, f, x, g)


def gsa(t, x, f, decay=20, final_share=0.02):
    v = 0
    while True:
        mass = (f.max() - f) / (f.max() - f).sum()
        top = f.argsort()[: max(round(t.n * (1 - (1 - final_share) * t.s)), 1)]
        gaps = x[top] - x[:, None]
        pulls = mass[top, None] * gaps / (np.linalg.norm(gaps, axis=2, keepdims=True) + 2e-16)
        v = t.u() * v + 100 * np.exp(-decay * t.s) * (t.u(*gaps.shape) * pulls).sum(axis=1)
        y = x + v
        x, f = yield np.where((y < t.low) | (y > t.high), t.scatter(), y)


def firefly(t, x, f, alpha_decay=1e-4 / 0.9):
    while True:
        y = x.copy()
        for j in f.argsort():
            beta = 0.2 + 0.8 * np.exp(-((y - x[j]) ** 2).sum(axis=1, keepdims=True))
            noise = 0.5 * alpha_decay**t.s * (t.u() - 0.5) * (t.high - t.low)
            y += (f[j] < f)[:, None] * (beta * (x[j] - y) + noise)
        x, f = yield y


def bat(t, x, f):
    v, generation = 0, 0
    while True:
        generation += 1
        loudness = 0.97**generation
        v = v + 2 * t.u(t.n, 1) * (x - t.b)
        walks = t.u(t.n, 1) < 1 - np.exp(-0.1 * generation)
        y, g = yield np.where(walks, t.b + 0.1 * loudness * t.normals(), x + v)
        keep(x, f, y, np.where(t.u(t.n) > loudness, g, np.inf))


def cuckoo(t, x, f):
    while True:
        keep(x, f, *(yield x + 0.01 * t.levy() * t.normals() * (x - t.b)))
        step = t.u(1) * (t.rng.permutation(x) - t.rng.permutation(x))
        keep(x, f, *(yield x + step * (t.u() > 0.25)))


def pairs(t):
    first = t.rng.integers(t.n, size=t.n)
    return first, (first + t.rng.integers(1, t.n, size=t.n)) % t.n


def fpa(t, x, f):
    while True:
        j, k = pairs(t)
        local, flight = t.u(t.n, 1) * (x[j] - x[k]), 0.01 * t.levy() * (x - t.b)
        keep(x, f, *(yield x + np.where(t.u(t.n, 1) < 0.8, local, flight)))


def butterfly(t, x, f):
    while True:
        j, k = pairs(t)
        wide, local = t.u(t.n, 1) * t.u(t.n, 1) * t.b - x, t.u(t.n, 1) ** 2 * x[j] - x[k]
        fragrance = np.sqrt(0.01**2 + 0.05 * t.s) * abs(f[:, None]) ** 0.1
        keep(x, f, *(yield x + fragrance * np.where(t.u(t.n, 1) < 0.8, wide, local)))


def sa(t, x, f):
    temperature = 100.0
    while True:
        for _ in range(20):
            y, g = yield x + 0.1 / np.sqrt(t.d) * (t.high - t.low) * t.normals()
            moves = t.u(t.n) < np.exp(np.minimum(f - g, 0) / temperature)
            x[moves], f[moves] = y[moves], g[moves]
        temperature *= 0.95


def crow(t, x, f):
    caches = x.copy()
    while True:
        y = x + 2 * t.u(t.n, 1) * (caches[t.rng.integers(t.n, size=t.n)] - x)
        y = np.where(t.u(t.n, 1) < 0.1, t.scatter(), y)
        if (inside := ((t.low <= y) & (y <= t.high)).all(axis=1)).any():
            g = np.full(t.n, np.inf)
            x[inside], g[inside] = yield y[inside]
            keep(caches, f, x, g)


def seagull(t, x, f):
    while True:
        a = 2 - 2 * t.s
        turns = 1 + (a - 1) * t.u()
        distance = a * x + a * (2 * t.u() - 1) * (t.b - x)
        x, _ = yield t.b + distance * np.exp(turns) * np.cos(2 * np.pi * turns)


def transient(t, x, f):
    while True:
        z = 2 - 2 * t.s
        time, gap = z * (2 * t.u(t.n, 1) - 1), x - (1 + z * t.u(t.n, 1)) * t.b
        wave = np.cos(2 * np.pi * time) + np.sin(2 * np.pi * time)
        x, _ = yield t.b + np.exp(-time) * np.where(t.u(t.n, 1) < 0.5, gap, wave * abs(gap))


def owl(t, x, f):
    while True:
        vole = x[f.argmin()]
        change = (f - f.min()) / np.ptp(f) / (((x - vole) ** 2).sum(axis=1) + 1e-16) + t.u(t.n)
        step = 1.9 * (1 - t.s) * t.rng.choice([-1, 1], t.n) * change
        x, f = yield x + step[:, None] * abs(0.5 * t.u(t.n, 1) * vole - x)


def epo(t, x, f):
    generation = 0
    while True:
        heat = t.rng.integers(2, size=(t.n, 1)) + 1 / max(1 - t.s, 1e-9)
        force = (2 * np.exp(-generation / 1.5) - np.exp(-generation)) ** 2
        a = 2 * t.u() * (heat + abs(t.b - x)) - heat
        x, _ = yield t.b - a * abs(force * t.b - t.u() * x)
        generation += 1


def cgwo(t, x, f):
    term, c = 0.7, np.empty((t.n, 1))
    while True:
        for i in range(t.n):
            term = 2 * (2 * term * term - 1) ** 2 - 1  # cos(4 arccos), in a form that rounds alike
            c[i] = (term + 1) / 2
        moves = [
            leader - (2 - 2 * t.s) * (2 * c * t.u() - 1) * abs(2 * c * t.u() * leader - x)
            for leader in x[f.argsort()[:3]]
        ]
        keep(x, f, *(yield np.mean(moves, axis=0)))


def obsca(t, x, f):
    while True:
        twins = t.u(t.n, 1) * (t.low + t.high) - x
        y, g = yield np.where((twins < t.low) | (twins > t.high), t.scatter(), twins)
        x = np.vstack([x, y])[np.concatenate([f, g]).argsort()[: t.n]]
        x, f = yield x + (2 - 2 * t.s) * np.sin(2 * np.pi * t.u()) * abs(2 * t.u() * t.b - x)


def bbo(t, x, f):
    tickets = np.arange(t.n, 0, -1)
    while True:
        x, f = x[f.argsort()], np.sort(f)
        sources = t.rng.choice(t.n, size=x.shape, p=tickets / tickets.sum())
        y = np.where(t.u() < np.linspace(0, 1, t.n)[:, None], x[sources, np.arange(t.d)], x)
        y, g = yield np.where(t.u() < 0.01, t.scatter(), y)
        worst = g.argsort()[-2:]
        y[worst], g[worst] = x[:2], f[:2]
        x, f = y, g


def mine_blast(t, x, f):
    radii, damping, generation, before = t.high - t.low, 1.0, 0, 0.0
    direction = np.cos(2 * np.pi * np.arange(1, t.n + 1) / t.n)[:, None]
    while True:
        mine, record = t.b, t.record
        shrinkage, before = np.finfo(float).eps ** (t.s**2 - before**2), t.s
        if generation < 10:
            radii = radii * t.normals() ** 2
            y = damping * mine + direction * radii
        else:
            y = damping * mine + direction * radii * t.u()
            radii = radii * shrinkage
        x, f = yield y
        radii = radii * np.where((x != y).any(axis=1, keepdims=True), shrinkage, 1)
        rise, run = (f - record)[:, None], x - mine
        with np.errstate(all="ignore"):
            damping = np.nan_to_num(np.exp(-np.sqrt(abs(rise / run) / np.hypot(rise, run))), nan=1)
        generation += 1


RULES = {
    rule.__name__: rule
    for rule in (
        *(pso, gsa, firefly, bat, cuckoo, fpa, butterfly, sa, crow, seagull, transient, owl),
        *(epo, cgwo, obsca, bbo, mine_blast),
    )
}
