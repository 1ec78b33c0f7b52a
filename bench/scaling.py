"""How the time per evaluation grows with ten times the variables."""

import argparse
from functools import partial

import cmeta
from bench.tools import print_table, seconds

# With a fixed population, the work of each for one evaluation is linear in D.
METHODS = ("sca", "asca", "fsa", "fsasca", "aisa", "fcbaisa", "ssa", "fssa", "sssa", "fsssa")
BUDGET = 30_000


def nanoseconds(method: str, dim: int) -> float:
    problem = cmeta.problems.get("rastrigin", dim, shift=1)
    run = partial(cmeta.minimize, problem, method=method, max_evals=BUDGET, seed=1)
    return seconds(run) / BUDGET * 1e9


def main(arguments: argparse.Namespace) -> None:
    cases = [*((method, 30) for method in METHODS), ("asca", 200)]
    timings = ((m, dim, nanoseconds(m, dim), nanoseconds(m, 10 * dim)) for m, dim in cases)
    print_table(
        "Shifted Rastrigin: ns per evaluation. The flop count grows about tenfold",
        ["method", "D", "at D", "at 10 D", "ratio"],
        ((method, dim, small, large, large / small) for method, dim, small, large in timings),
    )
