"""Cuckoo search, as in Yang's cuckoo_search_new.m."""

from ._shared import keep


def steps(run, x, f, discovery=0.25, step=0.01, levy_beta=1.5):
    random, n = run.random, len(x)
    while True:
        flights = [random.normal_row() * random.levy_row(levy_beta) for _ in x]
        y, g = yield x + step * (x - run.best) * flights
        keep(x, f, range(n), y, g, g <= f)
        gaps = x[random.permutation(n)] - x[random.permutation(n)]
        walks = random.uniform() * gaps
        y, g = yield x + walks * [random.uniforms() > discovery for _ in x]
        keep(x, f, range(n), y, g, g <= f)


CASES = [{"discovery": 0.6, "levy_beta": 1.2}]
MUTANTS = [
    ("(x - run.best)", "(run.best - x)"),
    ("> discovery", "< discovery"),
    ("levy_beta=1.5", "levy_beta=1.4"),
]
