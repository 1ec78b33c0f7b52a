"""How far each comparator agrees with its published columns: the reproductions, cut short."""

import argparse
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from bench.tools import print_table
from cmeta._cli.reproduce import PAPERS
from cmeta._methods.catalogue import fast_names
from cmeta._papers.reproduction import reproduce

RUNS = 10
FEW, MOST = 0.2, 0.5  # shares of a column's cells that disagree
FEWEST_AGREEING = 5


def verdict(agreeing: int, better: int, worse: int, undecided: int) -> str:
    share = (better + worse) / (agreeing + better + worse + undecided)
    if share > MOST:
        return "no"
    if agreeing < FEWEST_AGREEING:
        return "not judged"
    return "yes" if share <= FEW else "partly"


def rows(name: str) -> Iterator[list[object]]:
    methods = fast_names()
    comparators = set(methods[methods.index("pso") :])
    paper = import_module(f"cmeta._papers.{name}").PAPER
    # The first item of each of these is its table of cells.
    experiments = [
        replace(experiment, items=experiment.items[:1], auto_runs=0, shifted_runs=0, printed_runs=0)
        for experiment in paper.experiments
        if comparators & {variant.method for variant in experiment.columns.values()}
    ]
    with tempfile.TemporaryDirectory() as folder:
        report = reproduce(replace(paper, experiments=experiments), Path(folder), most_runs=RUNS)
    for row in report.agreement:
        if row["method"] in comparators:
            counts = [row[key] for key in ("agree", "ours better", "ours worse", "cannot tell")]
            yield [f"`{row['method']}`", f"`{name}`", verdict(*counts), *counts]


def main(arguments: argparse.Namespace) -> None:
    print_table(
        f"Published columns, rerun with {RUNS} runs a cell",
        ["Method", "Paper", "Agrees", "Agree", "Ours better", "Ours worse", "Cannot tell"],
        (row for paper in PAPERS for row in rows(paper)),
    )
