"""Squirrel search with wide-area search alone: Section 3.3 of Chen, Zhao and Ma (2023)."""

from ._squirrel_search import SHARED_CASES, Squirrels


def steps(run, x, f, exponent="constant", **options):
    return Squirrels(run, x, f, exponent=exponent, **options).steps()


CASES = [*SHARED_CASES, {"exponent": "rank", "gliding_constant": 1.2}]
MUTANTS = [
    ("return self.gliding() * (pecan - own)", "return own + self.gliding() * (pecan - own)"),
    ("-rank / (alpha * t_max)", "-(rank - 1) / (alpha * t_max)"),
    ("if t in self.order[4:]:", "if t in self.order[3:]:"),
]
