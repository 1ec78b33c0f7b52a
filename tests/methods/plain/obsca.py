"""The opposition-based sine cosine algorithm, by the rules of a third party's OBSCA.m."""

from ._shared import opposition, sine_cosine


def steps(run, x, f, a=2):
    while True:
        x, f = yield from opposition(run, x, f)  # Departure: the program evaluates these again.
        x, f = yield sine_cosine(run.random, x, run.best, a * (1 - run.progress))


CASES = [{"a": 1.0}]
MUTANTS = [
    (
        "run.random.uniform() * (run.low + run.high)",
        "(1 - run.random.uniform()) * (run.low + run.high)",
    ),
    ("fittest(len(x), x, f, *(yield twins))", "(yield twins)"),
    ("a * (1 - run.progress)", "a"),
]
