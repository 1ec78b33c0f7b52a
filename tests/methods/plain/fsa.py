"""The future search algorithm: Section II of Fan et al. (2023)."""

from ._future_search import SHARED_CASES, FutureSearch


def steps(run, x, f, **options):
    return FutureSearch(run, x, f, **options).steps()


CASES = SHARED_CASES
MUTANTS = [
    ("self.s[i] + to_local + to_global", "self.s[i] + to_global"),
    ("y[succeeds, :1]", "y[succeeds]"),
    (" and not self.strict", ""),
]
