"""Each strong solver on BBOB, and against its namesake."""

import argparse

import numpy as np
from scipy.stats import ranksums

from bench.contest import floored_errors, target_shares
from bench.suites import BBOB, BBOB_SMALL, CEC2017, CEC2022, Suite
from bench.tools import print_table

NAMESAKES = {
    "lshade": "minionpy L-SHADE",
    "jso": "minionpy jSO",
    "lsrtde": "minionpy L-SRTDE",
    "rdex": "minionpy RDEx, in the box",
    "arrde": "minionpy ARRDE",
    "cmaes": "pycma",
    "bipop_cmaes": "pycma BIPOP",
}


def tally(ours: str, theirs: str, suite: Suite) -> str:
    pairs = zip(floored_errors(ours, suite), floored_errors(theirs, suite), strict=True)
    tests = [ranksums(a, b) for a, b in pairs]
    signs = [np.sign(test.statistic) * (test.pvalue < 0.05) for test in tests]
    return " / ".join(str(signs.count(sign)) for sign in (-1, 0, 1))


def main(arguments: argparse.Namespace) -> None:
    print_table(
        f"BBOB, D = {BBOB.dim}, {BBOB.budget:,} evaluations: share of the targets reached",
        ["ours", "share", "peer", "share"],
        (
            (ours, target_shares(ours, BBOB).mean(), theirs, target_shares(theirs, BBOB).mean())
            for ours, theirs in NAMESAKES.items()
        ),
    )
    suites = (BBOB, CEC2017, CEC2022)
    title = "Functions on which ours is better / level / worse, by rank-sum tests at 5 %"
    print_table(
        title,
        ["ours", "peer", *(suite.name for suite in suites)],
        (
            [ours, theirs]
            + [tally(ours, theirs, s) if s is BBOB or "pycma" not in theirs else "" for s in suites]
            for ours, theirs in NAMESAKES.items()
        ),
    )
    print_table(
        f"{title}: lq_cmaes against pycma's on BBOB",
        ["D", "evaluations", "functions"],
        ((s.dim, s.budget, tally("lq_cmaes", "pycma lq-CMA-ES", s)) for s in BBOB_SMALL),
    )
