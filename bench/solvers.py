"""L-SRTDE and CMA-ES beside their compiled namesakes, per evaluation."""

import argparse
import time
from functools import partial
from statistics import geometric_mean

import minionpy
import numpy as np
import pygmo
from fcmaes import cmaescpp
from scipy.optimize import Bounds

import cmeta
from bench.runs import DIM, NUMBER, PEER_BUDGET, PROBLEM, minionpy_time, pygmo_time
from bench.tools import print_table, seconds

SAMPLES = 14  # the usual 4 + 3 ln D
LSRTDE_BUDGET = 100_000


def our_time(problem: cmeta.Problem, method: str, budget: int) -> float:
    run = partial(cmeta.minimize, problem, method=method, max_evals=budget, seed=1)
    return seconds(run, 3) / budget


def fcmaes_time() -> float:
    """It has no CEC functions, so it gets ours, and the time of those calls is taken off."""
    start = time.perf_counter()
    result = cmaescpp.minimize(
        PROBLEM._function,
        Bounds(*PROBLEM.bounds.T),
        popsize=SAMPLES,
        max_evaluations=PEER_BUDGET,
        rg=np.random.default_rng(1),
    )
    each = (time.perf_counter() - start) / int(result.nfev)
    calls = seconds(lambda: [PROBLEM._function(x) for x in [result.x] * 1000]) / 1000
    return each - calls


def main(arguments: argparse.Namespace) -> None:
    rows = []
    for problem in cmeta.problems.suite("cec2017", DIM):
        function = minionpy.CEC2017Functions(int(problem.name.partition("_f")[2]), DIM)
        ours = our_time(problem, "lsrtde", LSRTDE_BUDGET) * 1e9
        theirs = minionpy_time(function, LSRTDE_BUDGET) * 1e9
        rows.append((problem.name, ours, theirs, theirs / ours))
    means = (geometric_mean(column) for column in list(zip(*rows, strict=True))[1:])
    print_table(
        f"L-SRTDE, D = {DIM}: ns per evaluation",
        ["function", "cmeta", "minionpy", "ratio"],
        [*rows, ("geometric mean", *means)],
    )

    algorithm = pygmo.cmaes(PEER_BUDGET // SAMPLES, ftol=0, xtol=0, force_bounds=True)
    times = {
        "cmeta": our_time(PROBLEM, "cmaes", PEER_BUDGET),
        "pygmo": min(pygmo_time(algorithm, SAMPLES) for _ in range(3)),
        "fcmaes, less the objective": min(fcmaes_time() for _ in range(3)),
    }
    print_table(
        f"CMA-ES on cec2014_f{NUMBER}, D = {DIM}, {SAMPLES} samples a generation",
        ["library", "ns", "ratio"],
        ((name, each * 1e9, each / times["cmeta"]) for name, each in times.items()),
    )
