"""Kennedy and Eberhart's particle swarm, with an inertia weight that falls linearly."""

import numpy as np

from ._shared import keep


def steps(
    run, x, f, c1=2, c2=2, w_start=0.9, w_end=0.4, max_speed=0.2, speed_unit="range", rebound=-0.5
):
    limit = max_speed * (run.high - run.low if speed_unit == "range" else 1)
    v, own, own_f = np.zeros_like(x), x.copy(), f.copy()
    while True:
        w = w_start - (w_start - w_end) * run.progress
        for i in range(len(x)):
            r1, r2 = run.random.uniform_pairs()
            v[i] = w * v[i] + c1 * r1 * (own[i] - x[i]) + c2 * r2 * (run.best - x[i])
        v = np.clip(v, -limit, limit)
        aim = x + v
        v[run.outside(aim)] *= rebound  # Departure: the source has no bounds.
        x, f = yield aim
        keep(own, own_f, range(len(x)), x, f, f < own_f)


MUTANTS = [
    ("w_end=0.4", "w_end=0.5"),
    ("w * v[i] + c1", "w * v[i] - c1"),
    ("f < own_f", "f < np.inf"),
]
