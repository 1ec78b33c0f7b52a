"""Squirrel search with the fuzzy weight and the mutation: Sections 3.1 and 3.2 of Chen et al."""

import numpy as np

from ._squirrel_search import SHARED_CASES, Squirrels

RULES = ((0, 1, 2), (1, 2, 3), (2, 3, 4))


def fuzzy_weight(progress, stall, rules):
    """Mamdani's inference, from 0 to 1. The sets and rules are cmeta's: the text has none."""
    progresses, stalls = (np.maximum(1 - abs(2 * v - np.arange(3)), 0) for v in (progress, stall))
    strengths = np.minimum.outer(progresses, stalls).ravel()
    # The union of the cut triangles is linear between these points, so the integrals are exact.
    bends = np.unique(np.add.outer(np.arange(-1, 5), [0, 0.5, 1, *strengths, *(1 - strengths)]))
    w = np.array([bends[:-1], (bends[:-1] + bends[1:]) / 2, bends[1:]])
    triangles = 1 - abs(w[..., None] - np.ravel(rules))
    union = np.minimum(triangles, strengths).max(axis=2).clip(0)
    simpson = np.outer([1, 4, 1], np.diff(bends))
    return (simpson * union * w).sum() / (simpson * union).sum() / 4


def steps(
    run,
    x,
    f,
    mutation="generation",
    w_min=0,
    w_max=0.2,
    rules=RULES,
    stall_count="gradual",
    acorn_inertia=False,
    **options,
):
    squirrels, stall = Squirrels(run, x, f, **options), 0
    while True:
        weight = fuzzy_weight(run.progress, np.clip(stall, 0, 9) / 9, rules)
        squirrels.w = w_min + (w_max - w_min) * weight
        squirrels.acorn_w = squirrels.w if acorn_inertia else 1
        squirrels.gliding = gliding_constant(run, mutation)
        before = f.min()
        yield from squirrels.generation()
        if stall_count == "jump":  # Eq. 11, with a tie as a stall
            stall = min(stall - 1, 0) if f.min() < before else max(stall + 1, 9)
        else:  # Departure: min and max change places
            stall = max(stall - 1, 0) if f.min() < before else min(stall + 1, 9)


def gliding_constant(run, mutation):
    """Eq. 13, as a function that each move calls. The cosine has the sine's distribution."""
    amplitude = 2 - 2 * run.progress
    if mutation == "coordinate":
        return lambda: amplitude * np.sin(2 * np.pi * run.random.uniforms())
    r2 = run.random.uniform()
    return lambda: amplitude * np.sin(2 * np.pi * r2)


FUZZY_CASES = [
    *SHARED_CASES,
    {"stall_count": "jump"},
    {"mutation": "coordinate"},
    {"w_min": 0.4, "w_max": 0.9, "rules": ((4, 2, 0), (3, 3, 1), (0, 1, 4))},
]
CASES = [*FUZZY_CASES, {"acorn_inertia": True}]
MUTANTS = [
    ("else min(stall + 1, 9)", "else min(stall + 1, 8)"),
    ("squirrels.w if acorn_inertia else 1", "1"),
    ("2 - 2 * run.progress", "2 - run.progress"),
]
