"""Squirrel search: Section 2 and Algorithm 1 of Chen, Zhao and Ma (2023)."""

from ._squirrel_search import SHARED_CASES, Squirrels


def steps(run, x, f, lift="random", **options):
    """Departure: the default lift is that of Jain, Singh and Rani (2019). Table 2 has 0.7."""
    return Squirrels(run, x, f, lift=lift, **options).steps()


CASES = [*SHARED_CASES, {"gliding_constant": 1.2}]
MUTANTS = [
    ("if to_oaks else pecan", "if to_oaks else own"),
    ('if self.ranking == "batch":', "if True:"),
    ("self.run.progress * 2.5", "self.run.progress / 2.5"),
]
