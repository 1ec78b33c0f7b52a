"""`cmeta list`."""

import argparse

import cmeta
from cmeta._cli.methods import print_methods
from cmeta._cli.output import print_json, print_table

NAME = "list"
HELP = "list the methods, the problems or the suites"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", choices=list(_LISTS))


def execute(arguments: argparse.Namespace) -> None:
    _LISTS[arguments.what](arguments.json)


def _problems(as_json: bool) -> None:
    problems = [cmeta.problems.get(name) for name in cmeta.problems.names()]
    if as_json:
        print_json(
            {p.name: {"dim": p.dim, "sense": p.sense, "optimum": p.optimum} for p in problems}
        )
        return
    rows = [(p.name, str(p.dim), p.sense, f"{p.optimum:.10g}") for p in problems]
    print_table([("problem", "default dim", "sense", "optimum"), *rows])


def _suites(as_json: bool) -> None:
    suites = cmeta.problems.suites()
    if as_json:
        print_json(suites)
        return
    rows = [(name, str(len(s)), f"{s[0]} ... {s[-1]}") for name, s in suites.items()]
    print_table([("suite", "size", "problems"), *rows])


_LISTS = {"methods": print_methods, "problems": _problems, "suites": _suites}
