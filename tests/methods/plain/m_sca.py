"""The self-adaptive sine cosine algorithm, by the rules of a third party's m_SCA.m."""

from ._shared import opposition, sine_cosine


def steps(run, x, f, a=2, jumping_rate=0.1):
    while True:
        if run.random.uniform() < jumping_rate:
            x, f = yield from opposition(run, x, f)
        else:
            y = sine_cosine(run.random, x, run.best, a * (1 - run.progress))
            x, f = yield y + [run.random.uniforms() for _ in x] * (run.best - x)


CASES = [{"a": 1.0, "jumping_rate": 0.4}, {"population": 2}]
MUTANTS = [
    ("(run.best - x)", "(run.best - y)"),
    ("jumping_rate=0.1", "jumping_rate=0.15"),
    ("(run.low + run.high) - member", "(run.low + run.high) + member"),
]
