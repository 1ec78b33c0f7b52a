"""Fuzzy squirrel search with wide-area search: Algorithm 2 of Chen, Zhao and Ma (2023)."""

from .fssa import FUZZY_CASES
from .fssa import steps as fuzzy_steps


def steps(run, x, f, exponent="constant", **options):
    return fuzzy_steps(run, x, f, exponent=exponent, **options)


CASES = [*FUZZY_CASES, {"exponent": "rank"}]
MUTANTS = [
    ("self.w * own + distance", "own + distance"),
    ("else max(stall + 1, 9)", "else stall + 1"),
    ("else -1 / alpha", "else -rank / alpha"),
]
