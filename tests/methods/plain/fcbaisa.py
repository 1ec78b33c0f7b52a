"""Identity search with fast search and balance: Section 3 of Wang, Liu and He (2022)."""

import numpy as np

from .aisa import best_identity, least_squares, regressors, select


class Weights:
    """Eq. 24, whose matrix is the present population's, or with "rlse" G of Eq. 22."""

    def __init__(self, count, ridge, estimator):
        self.w, self.ridge, self.estimator = np.zeros(count), ridge, estimator
        self.earlier_rows = np.empty((0, count))

    def update(self, psi, f):
        # G^-1 A'(b - A X), with G = rows' rows. Forming G would lose half of the digits.
        rows = np.vstack([self.earlier_rows, psi])
        residuals = np.r_[np.zeros(len(self.earlier_rows)), f - psi @ self.w]
        self.w = self.w + least_squares(rows, residuals, self.ridge)
        if self.estimator == "rlse":
            self.earlier_rows = rows
        return self.w


def terminal_bounce(random, x, gbest):
    first = random.index(len(x))
    second, r = random.index_other_than(len(x), first), random.uniform()
    return r * gbest + (1 - r) * random.uniform() * (x[first] - x[second])  # Eq. 26


def quick_search(random, x, ideal, gbest):
    for own, b1 in zip(x, random.normals(*x.shape), strict=True):
        b2, r1, b3 = random.normal(), random.uniform(), random.normal()
        guide = b1 * (gbest - own)  # Eq. 14
        yield own - b2 * r1 * ((own - ideal) - b3 * guide)  # Eq. 15; the brackets are our choice


def imitate(random, x, best):
    for own in x:
        yield own - random.normal() * (x[random.index_other_than(len(x), best)] - x[best])  # Eq. 16


def adopt_negative_trait(random, x):
    for own in x:
        yield own - random.normal() * (own - x.flat[random.index(x.size)])  # Eq. 17


def steps(
    run,
    x,
    f,
    degree=3,
    ridge=1e-8,
    stall_limit=20,
    estimator="lse",
    bounce="batch",
    layers="generations",
):
    """Departure: Table 3 has a degree of 30."""
    random, weights = run.random, Weights(degree * run.dim, ridge, estimator)
    generation, counter, is_due = 0, 0, False
    while True:
        best, before = f.argmin(), f.min()
        layer = generation % 3 if layers == "generations" else int(3 * run.progress)
        if layer == 0:
            psi = regressors(run, x, degree)
            ideal = best_identity(x, psi, weights.update(psi, f))
            if is_due:
                ideal, is_due = terminal_bounce(random, x, x[best]), False
            moves = quick_search(random, x, ideal, x[best])
        else:
            moves = imitate(random, x, best) if layer == 1 else adopt_negative_trait(random, x)
        yield from select(run, x, f, list(moves))
        generation, counter = generation + 1, 0 if f.min() < before else counter + 1
        if stall_limit and counter == stall_limit:
            counter, is_due = 0, bounce == "model"
            if bounce == "batch":
                points = [terminal_bounce(random, x, x[f.argmin()]) for _ in x]
                yield from select(run, x, f, points)


CASES = [
    {"stall_limit": 2},
    {"stall_limit": 0, "ridge": 0.5},
    {"stall_limit": 2, "bounce": "model"},
    {"estimator": "rlse"},
    {"estimator": "rlse", "ridge": 0.5},
    {"layers": "thirds"},
]
MUTANTS = [
    ("- b3 * guide", "+ b3 * guide"),
    ("self.earlier_rows = rows", "self.earlier_rows = psi"),
    ("r * gbest + (1 - r)", "gbest + (1 - r)"),
]
