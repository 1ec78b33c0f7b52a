"""`cmeta reproduce`."""

import argparse
from importlib import import_module

from cmeta._cli import cluster, sources
from cmeta._cli.output import print_json
from cmeta._support.extras import require
from cmeta._support.files import as_path

NAME = "reproduce"
HELP = "rerun a paper's experiments, and set the published figures beside ours"

PAPERS = ("fsasca", "asca", "fcbaisa", "fsssa")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paper", choices=PAPERS, type=str.lower)
    add("-o", "--output", metavar="FOLDER", help="for the report and runs (default: the paper)")
    add("--quick", action="store_true", help="a few seconds' preview, with no verdicts")
    add("--skip", action="append", default=[], metavar="PART", help="such as scaling; may repeat")
    add("--runs", type=int, metavar="N", help="at most so many a cell; a later call adds more")
    cluster.add_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    from cmeta._papers.reproduction import reproduce

    with sources.as_usage_errors():
        require("matplotlib", "A report")
        paper = import_module(f"cmeta._papers.{arguments.paper}").PAPER
        folder = as_path("--output", arguments.output or arguments.paper)
        workers = 1 if arguments.workers is None else arguments.workers
        try:
            with cluster.client(arguments.scheduler) as client:
                report = reproduce(
                    paper,
                    folder,
                    is_quick=arguments.quick,
                    skip=arguments.skip,
                    most_runs=arguments.runs,
                    workers=workers,
                    executor=client,
                )
        except KeyboardInterrupt:
            sources.note(f"the finished runs are in {folder}; the same command resumes")
            raise
    if arguments.json:
        opening = {"paper": arguments.paper, "quick": arguments.quick, "report": str(report.path)}
        tables = {"agreement": list(report.agreement), "summary": list(report.summary)}
        print_json(opening | {"conclusion": report.conclusion} | tables)
    else:
        print(*report.conclusion, sep="\n")
        print(f"\n{report.summary}\n\n{report.agreement}\n" if report.agreement.rows else "")
        print(f"The report is {report.path}")
