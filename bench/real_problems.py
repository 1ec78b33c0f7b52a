"""`auto` beside every peer that can take the problem: constraints, small budgets, integers."""

import argparse
from collections.abc import Callable, Sequence

from bench import suites
from bench.contest import rank_shares, solved_runs, target_shares
from bench.suites import Suite
from bench.tools import print_table
from cmeta_ext.checks import Floats

# COBYLA and lq-CMA-ES take a millisecond or more for an evaluation, so only small budgets.
SLSQP = ("SciPy SLSQP", "SciPy SLSQP, unscaled")
CONSTRAINED = (*SLSQP, "SciPy DE")
CONSTRAINED_SMALL = (*CONSTRAINED, "SciPy COBYLA")
STRONG = ("minionpy ARRDE", "minionpy RDEx")
GLOBAL = (*STRONG, "pycma", "SciPy DE", "SciPy dual annealing")
SMALL = (*GLOBAL, *SLSQP, "SciPy COBYLA", "pycma lq-CMA-ES")

SOLVED_ROWS = {
    suites.CEC2006_SMALL: CONSTRAINED_SMALL,
    suites.CEC2006: CONSTRAINED,
    suites.BBOB_CONSTRAINED: CONSTRAINED_SMALL,
    suites.ENGINEERING_SMALL: CONSTRAINED_SMALL,
    suites.ENGINEERING: CONSTRAINED,
}
TARGET_ROWS = {
    **dict.fromkeys(suites.BBOB_SMALL, SMALL),
    # RDEx fails on a budget of under two of its generations.
    suites.BBOB_SMALL[0]: tuple(peer for peer in SMALL if "RDEx" not in peer),
    suites.BBOB: (*GLOBAL, SLSQP[1]),
    suites.BBOB_MIXINT: GLOBAL,
}
RANK_ROWS = {
    suites.CEC2011: (*STRONG, "SciPy dual annealing"),
    suites.CEC2017: STRONG,
    suites.CEC2022: STRONG,
}


def title(suite: Suite) -> str:
    size = f", D = {suite.dim}" if suite.dim else ""
    return f"{suite.name}{size}, {suite.budget:,} evaluations, {len(suite.runs)} runs"


def print_scores(
    suite: Suite,
    measure: str,
    scores: dict[str, Floats],
    total: Callable[[Floats], float],
    margin: float,
) -> None:
    """Each solver's total, and the functions on which it leads `auto` by more than `margin`.

    A negative margin says that lower is better.
    """

    def leads(solver: str) -> str:
        pairs = zip(suite.functions(), scores[solver] - scores["auto"], strict=True)
        return " ".join(str(function) for function, lead in pairs if lead / margin > 1)

    rows = ((solver, total(row), leads(solver)) for solver, row in scores.items())
    print_table(title(suite), ["solver", measure, "ahead of auto on"], rows)


def _mean(scores: Floats) -> float:
    return float(scores.mean())


def _each(
    score: Callable[[str, Suite], Floats], solvers: Sequence[str], suite: Suite
) -> dict[str, Floats]:
    return {solver: score(solver, suite) for solver in ("auto", *solvers)}


def main(arguments: argparse.Namespace) -> None:
    for suite, peers in SOLVED_ROWS.items():
        measure = f"solved of {len(suite.functions()) * len(suite.runs)}"
        print_scores(suite, measure, _each(solved_runs, ("sqp", *peers), suite), sum, 0.5)
    for suite, peers in TARGET_ROWS.items():
        ours = ("sqp", "lq_cmaes") if suite in suites.BBOB_SMALL else ()
        scores = _each(target_shares, (*ours, *peers), suite)
        print_scores(suite, "share of targets", scores, _mean, 0.1)
    for suite, peers in RANK_ROWS.items():
        solvers = ("auto", *peers)
        scores = dict(zip(solvers, rank_shares(solvers, suite), strict=True))
        print_scores(suite, "rank share", scores, _mean, -0.2)
