"""Sine cosine with differential evolution, by the rules of a third party's SCADE.m."""

from ._shared import binomial, keep, sine_cosine


def steps(run, x, f, a=2, crossover=0.8, donors="whole"):
    random, n = run.random, len(x)
    while True:
        x, f = yield sine_cosine(random, x, run.best, a * (1 - run.progress))
        # Departure: the program neither clips these points yet, nor lets them become the best.
        # Departure: by default whole donors are read, and not only their first coordinate.
        read = x if donors == "whole" else x[:, :1]
        trials = []
        for i in range(n):
            base, head, tail = read[random.three_others(n, i)]
            mutant = base + (0.2 + 0.6 * random.uniforms()) * (head - tail)
            trials.append(binomial(random, mutant, x[i], crossover))
        y, g = yield trials
        keep(x, f, range(n), y, g, g < f)


CASES = [{"a": 1.0, "crossover": 0.3}]
MUTANTS = [
    ("0.2 + 0.6 *", "0.8 *"),
    ("    crosses[forced] = True\n", ""),
    ("g < f)", "g < f + 1e9)"),
]
