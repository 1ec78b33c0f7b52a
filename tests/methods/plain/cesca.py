"""The chaos-enhanced sine cosine algorithm, by the rules of a third party's CESCA.m."""

import numpy as np

from ._shared import tent


def prepare(run, chaos_start=None, **_):
    # Departure: by default the map starts at random. From the program's 0.7 it diverges.
    run.first_term = run.random.uniform() if chaos_start is None else chaos_start


def steps(run, x, f, a=2, chaos_start=None, overflow="clamp"):
    c = run.first_term
    while overflow == "clamp" or c > -np.inf:
        waves = np.sin(2 * np.pi * np.array([run.random.uniforms() for _ in x]))
        factor = max(c, -1e100)  # Departure: the program's overflows.
        x, _ = yield x + a * (1 - run.progress) * waves * abs(factor * run.best - x)
        c = tent(c)
    while True:
        yield x


CASES = [{"a": 1.0, "chaos_start": 0.7, "overflow": "halt", "population": 1, "max_evals": 2300}]
MUTANTS = [
    ("        c = tent(c)\n", ""),
    ("10 / 3 * (1 - c)", "3 * (1 - c)"),
    ("run.best - x)", "run.best + x)"),
]
