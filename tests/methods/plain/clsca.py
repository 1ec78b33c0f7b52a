"""Sine cosine with Levy flights and a chaotic search, as in a third party's CLSCA.m."""

from ._shared import keep, sine_cosine


def steps(run, x, f, a=2, greedy=False, chaos_steps=None, chaos="scalar"):
    random, n = run.random, len(x)
    while True:
        y, g = yield sine_cosine(random, x, run.best, a * (1 - run.progress))
        keep(x, f, range(n), y, g, (g < f) | (not greedy))
        # Departure: the program compares the two unclipped, and evaluates the winner again.
        y, g = yield x * (1 + random.levy(1.5, n, 1))
        keep(x, f, range(n), y, g, g < f)
        # Departure: all trials start from one best point, and each coordinate has its own bounds.
        reach = (run.max_evals - run.evals + 1) / run.max_evals
        c, trials = random.uniform() if chaos == "scalar" else random.uniforms(), []
        for _ in range(chaos_steps or n):
            c = 4 * c * (1 - c)
            trials.append((1 - reach) * run.best + reach * (run.low + c * (run.high - run.low)))
        yield trials


CASES = [{"a": 1.0, "greedy": True, "chaos_steps": 5, "chaos": "coordinate"}]
MUTANTS = [
    ("(1 + random.levy", "(1 - random.levy"),
    ("run.evals + 1", "run.evals"),
    ("greedy=False", "greedy=True"),
]
