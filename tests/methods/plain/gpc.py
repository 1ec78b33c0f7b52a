"""Giza pyramids construction, as in a copy of its authors' program."""

import numpy as np

from ._shared import binomial, fittest


def steps(run, x, f, angle=14, substitution=0.5, rule="product"):
    random, theta = run.random, np.radians(angle)

    def move(stone):
        speed, friction = random.uniform(), random.uniform(1, 10)
        d = speed**2 / (2 * 9.8 * (np.sin(theta) + friction * np.cos(theta)))
        m = speed**2 / (2 * 9.8 * np.sin(theta))
        epsilon = (random.uniforms() - 0.5) * (run.high - run.low)
        moved = (stone + d) * (m * epsilon) if rule == "product" else stone + d + m * epsilon
        return binomial(random, moved, stone, substitution)

    while True:
        y, g = yield [move(stone) for stone in x]
        x, f = fittest(len(x), x, f, y, g)


CASES = [{"angle": 30.0, "substitution": 0.8}]
MUTANTS = [
    ("(stone + d) *", "stone *"),
    ("angle=14", "angle=15"),
    ("fittest(len(x), x, f, y, g)", "y, g"),
]
