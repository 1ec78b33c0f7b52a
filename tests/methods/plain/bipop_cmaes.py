"""CMA-ES with the restarts of pycma's BIPOP."""

from .cmaes import POPULATION, descend  # noqa: F401


def steps(run, x, f, sigma=0.2, covariance=None):
    base = large = len(x)
    small_evals = yield from descend(run, run.best, sigma, base, covariance)
    large_evals = latest = 0
    while True:
        if small_evals < large_evals:
            # Departure: a small run has at most half the members of the latest large one, and half
            # its evaluations. pycma allows all its members, and half the evaluations of all.
            count = int(base * (large / 2 / base) ** (run.random.uniform() ** 2))
            short = sigma * 0.01 ** run.random.uniform()
            small_evals += yield from descend(
                run, run.scatter(), short, count, covariance, latest / 2
            )
        else:
            large *= 2
            latest = yield from descend(run, run.scatter(), sigma, large, covariance)
            large_evals += latest


MAX_EVALS = 15000
MUTANTS = [
    ("0.01 **", "0.1 **"),
    ("(run.random.uniform() ** 2)", "run.random.uniform()"),
    ("latest / 2", "latest"),
]
