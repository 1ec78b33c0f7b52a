"""The white shark optimiser, as in its authors' WSO.m."""

from itertools import count

import numpy as np

from ._shared import keep, those_inside


def steps(run, x, f, tau=4.11, f_min=0.07, f_max=0.75, a0=6.25, a1=100, a2=0.0005):
    random, n = run.random, len(x)
    mu = 2 / abs(2 - tau - np.sqrt(tau**2 - 4 * tau))
    frequency = f_min + (f_max - f_min) / (f_max + f_min)
    v, own = np.zeros_like(x), x.copy()
    for t in count(1):
        last = t / run.progress  # Departure: T is not known, so it follows from the pace so far.
        rest = 1 / (a0 + np.exp((last / 2 - t) / a1))
        for i in range(n):
            u = [random.uniform() for _ in range(3)]
            weight = abs((2 * u[0] - (u[1] + u[2])) / random.uniform(1, 3))
            v[i] = mu * v[i] + weight * (own[random.index(n)] - x[i])
            if random.uniform() < rest:
                x[i] = np.clip(x[i], run.low, run.high)
            else:
                x[i] += v[i] / frequency
        for place in random.rare_events(x.size, 1 - np.exp(-a2 * run.progress)):
            i, j = divmod(place, run.dim)
            # Departure: the program's best point is that of the shark which was best at first.
            distance = abs(random.uniform() * (run.best[j] - x[i, j]))
            x[i, j] = run.best[j] + random.uniform(-1, 1) * distance
            if i > 0:
                x[i, j] = (x[i, j] + x[i - 1, j]) / 2 * random.uniform()
        inside = those_inside(run, x)
        x[inside], g = yield x[inside]
        keep(own, f, inside, x[inside], g, g < f[inside])


CASES = [{"tau": 4.5, "f_min": 0.2, "f_max": 0.9, "a0": 2.0, "a1": 10.0, "a2": 0.2}]
MUTANTS = [
    ("mu * v[i] + weight", "weight"),
    ("(last / 2 - t)", "(t - last / 2)"),
    ("x[i - 1, j]) / 2", "x[i - 1, j])"),
]
