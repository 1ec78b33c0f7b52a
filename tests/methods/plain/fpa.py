"""Flower pollination, as in Yang's fpa_demo_new.m."""

from ._shared import batches, keep


def steps(run, x, f, p=0.8, step=0.01, levy_beta=1.5, batch=None):
    random, n = run.random, len(x)

    def move(i):
        if random.uniform() > p:
            return x[i] + step * random.levy_row(levy_beta) * (x[i] - run.best)
        j = random.index(n)
        k = random.index_other_than(n, j)
        # Departure: the program starts from the flower's last candidate, even a rejected one.
        return x[i] + random.uniform() * (x[j] - x[k])

    while True:
        for group in batches(range(n), batch):
            y, g = yield [move(i) for i in group]
            keep(x, f, group, y, g, g <= f[group])


CASES = [{"p": 0.4, "step": 0.1, "levy_beta": 1.2}]
MUTANTS = [
    ("(x[i] - run.best)", "x[i]"),
    ("step=0.01", "step=0.011"),
    ("g <= f[group]", "g < f[group]"),
]
