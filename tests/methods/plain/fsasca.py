"""Future search with a sine cosine step: Section III and Algorithm 1 of Fan et al. (2023)."""

from ._future_search import SHARED_CASES, FutureSearch


def steps(run, x, f, a=2, sine_cosine="position", **options):
    return FutureSearch(run, x, f, a, sine_cosine, **options).steps()


CASES = [
    *SHARED_CASES,
    {"sine_cosine": "renewal", "a": 1.2},
    {"sine_cosine": "renewal", "draws": "coordinate"},
]
MUTANTS = [
    ("abs(r3 * gs - s)", "(r3 * gs - s)"),
    ("self.sine_cosine_step(self.s, pivot)", "self.sine_cosine_step(self.s, self.gs)"),
    ("succeeds | (not self.greedy)", "succeeds"),
]
