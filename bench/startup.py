"""What `import cmeta` and one call of `minimize` cost before any search."""

import argparse
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from statistics import median

import pygmo
import scipy.optimize

import cmeta
from bench.tools import print_table, seconds

BOX = [(-5.0, 5.0)] * 30


def import_seconds(module: str) -> float:
    program = f"from time import perf_counter as t; a = t(); import {module}; print(t() - a)"
    return float(subprocess.check_output([sys.executable, "-c", program]))


class Flat:
    def fitness(self, x: object) -> list[float]:
        return [0.0]

    def get_bounds(self) -> tuple[list[float], list[float]]:
        return [-5.0] * len(BOX), [5.0] * len(BOX)


def main(arguments: argparse.Namespace) -> None:
    pairs = [(import_seconds("cmeta"), import_seconds("numpy")) for _ in range(21)]
    ours, numpy = (median(column) * 1e3 for column in zip(*pairs, strict=True))
    print_table(
        "Import in a new process, ms; cmeta's includes NumPy's",
        ["cmeta", "numpy", "ratio"],
        [(ours, numpy, median(a / b for a, b in pairs))],
    )
    shortest = partial(cmeta.minimize, lambda x: 0.0, BOX, max_evals=1, seed=1)
    calls: dict[str, Callable[[], object]] = {
        **{method: partial(shortest, method=method) for method in ("auto", "cmaes", "sca")},
        "pygmo sea": lambda: pygmo.algorithm(pygmo.sea(0)).evolve(pygmo.population(Flat(), 1)),
        "SciPy DE": lambda: scipy.optimize.differential_evolution(
            lambda x: 0.0, BOX, maxiter=0, popsize=1, polish=False, seed=1
        ),
    }
    print_table(
        "A whole call with the least budget, D = 30",
        ["method", "microseconds"],
        ((name, seconds(call, 1000) * 1e6) for name, call in calls.items()),
    )
