"""`cmeta report`."""

import argparse

from cmeta._cli import sources
from cmeta._cli.output import print_json
from cmeta._support.extras import require

NAME = "report"
HELP = "write the comparison as one HTML page with plots"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources.add_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", default="report.html", metavar="FILE", help="default: report.html")
    add("--title", help="the page's heading")


def execute(arguments: argparse.Namespace) -> None:
    with sources.as_usage_errors():
        require("matplotlib", "A report")
        results = sources.load(arguments, history=True)
        path = results.report(
            arguments.output, title=arguments.title, **sources.comparing(arguments)
        )
    if arguments.json:
        print_json({"report": str(path)})
    else:
        print(path)
