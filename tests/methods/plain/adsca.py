"""Sine cosine with the adaptive parameter alone: Section 3.1 of Ji et al. (2020)."""

from .sca import sine_cosine_phase


def adaptive_r1(run, a):
    """The paper's factor of 4 is taken as 2a, so that r1 starts at a."""
    return 2 * a * (1 - run.progress) * (1 - 2 ** (run.progress - 1))  # Eq. 3


def steps(run, x, f, a=2, greedy=False, r3_min=0):
    while True:
        yield from sine_cosine_phase(run, x, f, adaptive_r1(run, a), greedy, r3_min)


CASES = [{"a": 1.2}]
MUTANTS = [
    ("(1 - 2 ** (run.progress - 1))", "0.5"),
    ("2 * a *", "4 *"),
    ("greedy=False", "greedy=True"),
]
