"""Adolescent identity search: Section 2 of Wang, Liu and He (2022)."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander


def regressors(run, x, degree):
    normalised = 2 * (x - run.low) / (run.high - run.low) - 1  # Eq. 3
    return chebvander(normalised, degree)[:, :, 1:].reshape(len(x), -1)  # Eqs. 2, 5


def least_squares(psi, f, ridge):
    """Departure: Eq. 6 has no ridge, and its matrix is singular."""
    count = psi.shape[1]
    rows = np.vstack([psi, np.sqrt(ridge) * np.eye(count)])
    return np.linalg.lstsq(rows, np.r_[f, np.zeros(count)], rcond=None)[0]


def best_identity(x, psi, weights):
    partial_fitness = (psi * weights).reshape(*x.shape, -1).sum(axis=2)  # Eqs. 7, 8
    return x[partial_fitness.argmin(axis=0), range(x.shape[1])]  # Eq. 9


def select(run, x, f, candidates):
    """The text available has no rule for bounds or selection. These are the inventors'."""
    y, g = yield [run.redraw(point) for point in candidates]
    improves = g < f
    x[improves], f[improves] = y[improves], g[improves]


def steps(run, x, f, degree=3, ridge=1):
    random = run.random
    while True:
        psi = regressors(run, x, degree)
        ideal, role_model = best_identity(x, psi, least_squares(psi, f, ridge)), f.argmin()
        candidates = []
        for own in x:
            case, r = random.index(3), random.uniform()
            if case == 0:
                candidates.append(own - r * (own - ideal))  # Eq. 10
            elif case == 1:
                p = random.index_other_than(len(x), role_model)
                candidates.append(own - r * (x[p] - x[role_model]))  # Eq. 11
            else:
                negative = x.flat[random.index(x.size)]  # Eq. 13
                candidates.append(own - random.uniforms() * (own - negative))  # Eq. 12
        yield from select(run, x, f, candidates)


CASES = [{"degree": 2}]
MUTANTS = [
    ("partial_fitness.argmin", "partial_fitness.argmax"),
    ("ridge=1)", "ridge=2)"),
    ("g < f", "g <= f"),
]
