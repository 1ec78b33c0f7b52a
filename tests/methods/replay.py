"""Runs a method beside its plain version, with the same draws, and compares every batch.

The plain version goes on from cmeta's points, so rounding errors do not grow. All else that it
remembers is its own: a wrong memory, selection or schedule shows in a later batch.
"""

from pathlib import Path

import numpy as np
from draws import Draws

import cmeta

FOLDER = Path(__file__).parent / "plain"
NAMES = sorted(path.stem for path in FOLDER.glob("[!_]*.py"))
POPULATION, MAX_EVALS = 12, 600
TOLERANCE = 1e-8

# No two ranges are alike, and neither the centre nor the optimum is the origin.
BOUNDS = np.array([(-9, 14), (-6, 5), (-12, 8), (1, 7), (-3, 16)], dtype=float)
OPTIMUM = np.array([3.1, -2.3, 7.6, 2.2, -0.7])


def rugged(points):
    z = points - OPTIMUM
    return (z * z + 3 - 3 * np.cos(2 * z)).sum(axis=1) + 0.1 * z.sum(axis=1) ** 2


def terraced(points):
    """Its many ties tell "better" from "no worse". Its lowest values are negative."""
    return np.floor(rugged(points) / 4) - 3


OBJECTIVES = (rugged, terraced)


class Mismatch(AssertionError):
    pass


class Run:
    """What a plain version may read. `best` is the first of the best points so far."""

    def __init__(self, seed, max_evals):
        self.low, self.high = BOUNDS.T
        self.dim, self.max_evals = len(BOUNDS), max_evals
        self.random = Draws(seed, self.dim)
        self.evals, self.best, self.best_value = 0, None, np.inf

    @property
    def progress(self):
        """The sources' t / T. In cmeta it is the share of the budget that is spent."""
        return self.evals / self.max_evals

    def scatter(self, *rows):
        """A uniform point, or several."""
        return self.low + self.random.uniforms(*rows, self.dim) * (self.high - self.low)

    def outside(self, points):
        return (points < self.low) | (points > self.high)

    def redraw(self, point):
        """The point with each coordinate that is out of bounds drawn anew."""
        point = point.copy()
        for j in np.flatnonzero(self.outside(point)):
            point[j] = self.random.uniform(self.low[j], self.high[j])
        return point

    def record(self, points, values):
        self.evals += len(points)
        if values.min() < self.best_value:
            self.best, self.best_value = points[values.argmin()].copy(), values.min()


def cases(name, plain):
    """The options to try, by label: the defaults, each preset that differs, and the file's own."""
    found = {"defaults": {}}
    for preset, options in cmeta.methods()[name].presets.items():
        rule = {key: value for key, value in options.items() if key != "population"}
        if rule not in found.values():
            found[preset] = rule
    for options in getattr(plain, "CASES", ()):
        found[",".join(f"{key}={value}" for key, value in options.items())] = options
    return found


def compare(name, plain, options):
    for seed, objective in enumerate(OBJECTIVES):
        replay(name, plain, options, objective, seed)


def replay(name, plain, options, objective, seed):
    options = dict(options)
    size = options.pop("population", getattr(plain, "POPULATION", POPULATION))
    run = Run(seed, getattr(plain, "MAX_EVALS", MAX_EVALS))
    given = options | ({"population": size} if size else {})
    optimizer = cmeta.Optimizer(BOUNDS, name, max_evals=run.max_evals, seed=seed, options=given)
    expected, steps = run.scatter(size or len(optimizer.ask())), None
    while True:
        points = optimizer.ask()
        assert_same_batch(run, points, expected, objective)
        values = objective(points)
        optimizer.tell(values)
        run.record(points, values)
        if optimizer.done:
            return
        if steps is None:
            steps = plain.steps(run, points, values, **options)
            expected = next(steps)
        else:
            expected = steps.send((points, values))


def assert_same_batch(run, points, expected, objective):
    expected = np.array(expected, dtype=float, ndmin=2)[: run.max_evals - run.evals]
    where = f"after {run.evals} evaluations of {objective.__name__}"
    if np.isnan(expected).any():
        raise FloatingPointError(f"the plain version proposes NaN {where}")
    if len(points) != len(expected):
        raise Mismatch(f"{len(points)} points instead of {len(expected)} {where}")
    expected = np.clip(expected, run.low, run.high)
    if (wrong := (abs(points - expected) > TOLERANCE).any(axis=1)).any():
        i = wrong.argmax()
        raise Mismatch(f"point {i} is {points[i]} instead of {expected[i]} {where}")
