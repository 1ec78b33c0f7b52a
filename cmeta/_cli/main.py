"""Parses the command line and reports mistakes."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import cmeta
from cmeta._cli import (
    audit,
    bench,
    compare,
    export,
    info,
    listing,
    methods,
    report,
    reproduce,
    run,
    study,
)
from cmeta._cli.output import UsageError

_COMMANDS = (run, study, compare, report, export, reproduce, audit, bench, methods, listing, info)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see `{self.prog} --help`)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="cmeta", description="Fast metaheuristic optimisers.")
    parser.add_argument("--version", action="version", version=f"cmeta {cmeta.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        # Abbreviations would break whenever a later release adds a flag.
        subparser = commands.add_parser(
            command.NAME, help=command.HELP, description=command.HELP, allow_abbrev=False
        )
        command.add_arguments(subparser)
        subparser.add_argument("--json", action="store_true", help="print one JSON document")
        subparser.set_defaults(execute=command.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = _parser().parse_args(argv)
        arguments.execute(arguments)
        sys.stdout.flush()
    except UsageError as error:
        print("cmeta: error:", " ".join(str(error).split()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone. Python's own flush at exit would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0
