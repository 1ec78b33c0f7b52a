"""The water cycle algorithm, as in its authors' WCA.m. Member 0 is the sea."""

import numpy as np

from ._shared import batches, ranking

POPULATION = 16


def outlets_of(f, count):
    """Departure: the program rounds each share of the streams, and then mends their sum.

    Here each outlet gets one stream, and the rest are dealt out evenly along the shares.
    """
    leads = f[count] - f[:count] if f[count] > f[0] else np.ones(count)
    spare = len(f) - 2 * count
    dealt = np.searchsorted(np.cumsum(leads) / leads.sum(), (np.arange(spare) + 0.5) / spare)
    return np.array([0] * count + [*range(count), *dealt])


def steps(run, x, f, rivers=3, d_max=1e-16, batch=None):
    random, n = run.random, len(x)
    x, f = x[ranking(f)], np.sort(f)
    outlets, dry = outlets_of(f, rivers + 1), np.zeros(n, dtype=bool)
    streams = range(rivers + 1, n)

    def flow(i):
        start = run.scatter() if i in streams and dry[i] else x[i]
        draw = random.uniform() if i in streams and outlets[i] == 0 else random.uniforms()
        return start + 2 * draw * (x[outlets[i]] - start)

    while True:
        for group in batches(streams, batch) + batches(range(1, rivers + 1), batch):
            x[group], f[group] = yield [flow(i) for i in group]
            for i in group:
                for pair in ([i, outlets[i]], [outlets[i], 0]):
                    if f[pair[0]] < f[pair[1]]:
                        x[pair], f[pair] = x[pair[::-1]], f[pair[::-1]]
        limit = d_max * np.exp(-run.progress)  # the limit of d_max -= d_max / T
        dry[:] = np.linalg.norm(x - x[0], axis=1) < limit
        for river in range(1, rivers + 1):
            dry[outlets == river] = dry[river] or random.uniform() < 0.1


CASES = [{"rivers": 2, "d_max": 1.0, "batch": 1}, {"population": 50, "max_evals": 2500}]
MUTANTS = [
    ("start + 2 * draw", "start + 1.9 * draw"),
    (", [outlets[i], 0])", ",)"),
    ("np.exp(-run.progress)", "np.exp(run.progress)"),
]
