"""Group teaching with information sharing, as in its authors' ISGTOA.m.

Departure: both halves are taught before either learns from peers, and they share one archive A.
For a member exactly at the mean of its half, rounding decides in cmeta whether it is worse.
"""

import numpy as np

from ._shared import batches, ranking


def steps(run, x, f, batch=None):
    random, n = run.random, len(x)
    strong, weak = range(n // 2), range(n // 2, n)
    archive, successes = {k: (x[i].copy(), f[i]) for k, i in enumerate(ranking(f)[:2])}, 2

    def better_entry():
        # Departure: the program draws two different entries when it replaces one.
        a, b = random.index(len(archive)), random.index(len(archive))
        return b if archive[b][1] < archive[a][1] else a

    def teach(i):
        if f[i] <= means[i in strong]:
            return x[i] + np.ceil(1 + abs(random.normal())) * random.normal() * (shuffled[i] - x[i])
        if i in weak:
            return x[i] + 2 * random.uniforms() * (teacher - x[i])
        factor, share = 1 + random.index(2), random.uniform()
        return x[i] + random.uniforms() * (teacher - factor * (share * centre + (1 - share) * x[i]))

    def learn(i):
        half = strong if i in strong else weak
        j = half[random.index_other_than(len(half), half.index(i))]
        step = x[j] - x[i] if f[j] < f[i] else x[i] - x[j]
        point, value = archive[better_entry()]
        sign = 1 if value < f[i] else -1
        return x[i] + random.uniforms() * step + sign * random.uniforms() * (point - before[i])

    while True:
        x, f = x[ranking(f)], np.sort(f)
        before, shuffled, teacher = x.copy(), x[random.permutation(n)], run.best
        centre, means = x[strong].mean(axis=0), {True: f[strong].mean(), False: f[weak].mean()}
        for move in (teach, learn):
            for group in batches(range(n), batch):
                y, g = yield [move(i) for i in group]
                for i, point, value in zip(group, y, g, strict=True):
                    if value < f[i]:
                        x[i], f[i] = point, value
                        successes += move is teach and i in strong
                        archive[successes - 1 if successes <= n else better_entry()] = point, value
        yield x[ranking(f)[:3]].mean(axis=0)


CASES = [{"population": 7}]
MUTANTS = [
    ("point - before[i]", "point - x[i]"),
    ("sign = 1 if value < f[i] else -1", "sign = 1"),
    ("x[i] + 2 * random.uniforms()", "x[i] + random.uniforms()"),
]
