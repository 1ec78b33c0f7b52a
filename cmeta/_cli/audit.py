"""`cmeta audit`."""

import argparse
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import cmeta
from cmeta._cli import sources, study_file, user_objective
from cmeta._cli.output import UsageError, print_json
from cmeta._cli.run import number
from cmeta._methods.catalogue import fast_names
from cmeta._support.extras import require
from cmeta._support.files import as_path, replacing

NAME = "audit"
HELP = "measure whether methods favour the centre or the diagonal of the box"

_PASSED_ON = ("dim", "max_evals", "runs", "seed", "workers")
_FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
_HEADING = (
    "Median errors by the place of the optimum. A speed-up says how many times sooner than when\n"
    "shifted a target is reached, at the target where that is most."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "methods",
        nargs="*",
        metavar="METHOD",
        help="names or MODULE:NAME (default: all but lq_cmaes)",
    )
    add("--preset", help="audit this preset of the methods, instead of their defaults")
    add("--dim", type=number, default=20, metavar="D", help="default: 20")
    add("--max-evals", type=number, default=10_000, metavar="N", help="default: 10,000")
    add("--runs", type=number, default=15, metavar="N", help="for each placement (default: 15)")
    add("--seed", type=int, default=0, help="default: 0")
    add("--workers", type=int, default=1, metavar="N", help="runs at once; -1 for all cores")
    add("-o", "--output", metavar="FILE", help="draw a figure: .png, .svg or .pdf")


def execute(arguments: argparse.Namespace) -> None:
    from tqdm.auto import tqdm

    options = {"options": {"preset": arguments.preset}} if arguments.preset else {}
    settings = {name: getattr(arguments, name) for name in _PASSED_ON}
    with sources.as_usage_errors():
        figure = None if arguments.output is None else _checked_figure(arguments.output)
        with user_objective.output_to_stderr() if arguments.json else nullcontext():
            names = arguments.methods or fast_names()
            variants = [study_file.variant_from({"method": name} | options) for name in names]
            bar = tqdm(variants, unit=" methods", disable=None, leave=False)
            audits = [cmeta.audit(variant, **settings) for variant in bar]
        if figure:
            _draw(audits, figure)
    if arguments.json:
        print_json({audit.method: _as_data(audit) for audit in audits})
        return
    print(_HEADING, *audits, sep="\n\n")


def _as_data(audit: "cmeta.Audit") -> dict[str, Any]:
    names = ("biased", "favours_centre", "favours_diagonal", "errors", "random_search")
    speed = ("sooner_at_centre", "sooner_on_diagonal", "targets", "evaluations")
    return {name: getattr(audit, name) for name in (*names, *speed)}


def _checked_figure(name: str) -> Path:
    require("matplotlib", "A figure")
    path = as_path("--output", name)
    if path.suffix.lower() not in _FIGURE_SUFFIXES or not path.parent.is_dir():
        raise UsageError(
            f"{name} must end in {', '.join(_FIGURE_SUFFIXES)}, in a folder that exists"
        )
    return path


def _draw(audits: "list[cmeta.Audit]", path: Path) -> None:
    from matplotlib.figure import Figure

    functions = list(audits[0].errors)
    figure = Figure((13, 2 * (1.3 + 0.25 * max(len(audits), 4))), layout="constrained")
    for measure, row in zip(("error", "speedup"), figure.subplots(2, len(functions)), strict=True):
        for function, ax in zip(functions, row, strict=True):
            cmeta.plot.audit(audits, function, measure=measure, ax=ax)
            ax.tick_params(labelleft=function == functions[0])
            if function != functions[-1]:
                ax.get_legend().remove()
    with replacing(path, "the figure") as file:
        figure.savefig(file, format=path.suffix[1:].lower())
