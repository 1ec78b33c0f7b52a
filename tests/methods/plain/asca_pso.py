"""Sine cosine groups under particle swarm leaders, as in a third party's ASCA_PSO.m.

Departure: the program goes group by group. Here the groups' followers take turns, and then all
leaders move. The leaders are the first members, and start from points of their own.
"""

import numpy as np

from ._shared import batches, keep, sine_cosine

POPULATION = 16


def steps(
    run, x, f, c1=2, c2=2, w_start=0.9, w_end=0.2, max_speed=0.2, speed_unit="range",
    rebound=-0.5, groups=4, shared_velocity=False, batch=None,
):  # fmt: skip
    # Departure: by default the speeds are limited as in `pso`, and each leader has its own.
    limit = max_speed * (run.high - run.low if speed_unit == "range" else 1)
    velocities, records = np.zeros((groups, run.dim)), f[:groups].copy()
    followers = range(groups, len(x))

    def report(i):
        leader = i % groups
        if f[i] < records[leader]:
            records[leader] = f[i]
            if f[i] < f[leader]:
                x[leader], f[leader] = x[i], f[i]

    def fly(i):
        v = velocities[0 if shared_velocity else i]
        w = w_start - run.progress * (w_start - w_end)
        r1, r2 = run.random.uniform_pairs()
        v[:] = np.clip(
            w * v + c1 * r1 * (own[i] - x[i]) + c2 * r2 * (run.best - x[i]), -limit, limit
        )
        aim = x[i] + v
        v[run.outside(aim)] *= rebound
        return aim

    for i in followers:
        report(i)
    own, own_f = x.copy(), f.copy()
    while True:
        for some in batches(followers, batch):
            r1 = 2 - 2 * run.progress
            x[some], f[some] = yield [
                sine_cosine(run.random, x[i], x[i % groups], r1) for i in some
            ]
            for i in some:
                report(i)
        for some in batches(range(groups), batch):
            x[some], f[some] = yield [fly(i) for i in some]
            keep(own, own_f, some, x[some], f[some], f[some] < own_f[some])


CASES = [{"groups": 3, "c1": 1.0, "c2": 1.5, "w_start": 0.7, "batch": 5}]
MUTANTS = [
    ("x[i], x[i % groups], r1", "x[i], run.best, r1"),
    ("            records[leader] = f[i]\n", ""),
    ("w_end=0.2", "w_end=0.4"),
]
