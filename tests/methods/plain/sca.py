"""The sine cosine algorithm: Algorithm 1 of Ji et al. (2020)."""

import numpy as np


def linear_r1(run, a):
    return a - run.progress * a  # Eq. 2


def sine_cosine_phase(run, x, f, r1, greedy, r3_min):
    """Departure: r3 starts at 0 by default, where the paper has -2."""
    if r3_min == 0:
        wave, r3 = run.random.sine_cosine(*x.shape)
    else:  # the cosine has the sine's distribution, so no coin is drawn
        wave = np.sin(2 * np.pi * run.random.uniforms(*x.shape))
        r3 = r3_min + (2 - r3_min) * np.array([run.random.uniforms() for _ in x])
    y, g = yield x + r1 * wave * abs(r3 * run.best - x)  # Eq. 1
    moves = g < f if greedy else np.full(len(x), True)
    x[moves], f[moves] = y[moves], g[moves]


def steps(run, x, f, a=2, greedy=False, r3_min=0):
    while True:
        yield from sine_cosine_phase(run, x, f, linear_r1(run, a), greedy, r3_min)


CASES = [{"a": 1.2, "r3_min": 0.5}]
MUTANTS = [
    ("abs(r3 * run.best - x)", "(r3 * run.best - x)"),
    ("g < f if", "g <= f if"),
    ("(2 - r3_min)", "2"),
]
