"""The whole catalogue on problems whose optima lie anywhere."""

import argparse

import cmeta
from bench.tools import on_cores, print_table
from cmeta._methods.catalogue import fast_names

DIM, BUDGET, RUNS = 10, 30_000, 5


def main(arguments: argparse.Namespace) -> None:
    catalogue = {name: info for name, info in cmeta.methods().items() if name in fast_names()}
    suite = cmeta.problems.suite("cec2017", DIM)
    study = cmeta.Study(list(catalogue), suite, RUNS, max_evals=BUDGET, history=None)
    with on_cores(arguments, 2):
        comparison = study.run(workers=2).compare("auto")
    print_table(
        f"CEC2017, D = {DIM}, {RUNS} runs of {BUDGET:,} evaluations; Nemenyi's critical "
        f"difference is {comparison.nemenyi:.1f}",
        ["Place", "Method", "Mean rank", "Biased"],
        (
            (place, f"`{name}`", f"{rank:.1f}", "yes" if catalogue[name].biased else "")
            for place, (name, rank) in enumerate(comparison.ranks.items(), 1)
        ),
    )
