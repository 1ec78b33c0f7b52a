"""Tables for the design problems: our best designs, and checks of the published ones."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from cmeta._papers.experiment import ReportItem
from cmeta._papers.section import Section
from cmeta._papers.verdict import rounding
from cmeta._results.table import Table
from cmeta.problems import Problem


def best_designs(section: Section) -> None:
    results = section.outcome.with_auto
    for problem in section.experiment.problems:
        rows: list[list[Any]] = []
        for label in results.methods:
            runs = results.runs(label, problem)
            best = min(runs, key=lambda run: (run.maxcv, run._sign * run.value))
            if best.x is not None:
                point = [*best.x.tolist(), *problem.constraints(best.x).tolist()]
                rows.append([label, "yes" if best.feasible else "no", best.value, *point])
        xs = [f"x{j}" for j in range(1, problem.dim + 1)]
        gs = [f"g{k}" for k in range(1, len(rows[0]) - problem.dim - 2)]
        title = f"Our best designs of {problem.name}; the best known value is {problem.optimum:.7g}"
        formats = dict.fromkeys(gs, ".2g") | {"value": ".7g"}
        columns = ["method", "feasible", "value", *xs, *gs]
        section.table(f"best-{problem.name}", Table(title, columns, rows, formats))


def faults_of(problem: Problem, figures: Mapping[str, Decimal]) -> list[str]:
    """What is wrong with a printed design, beyond what the rounding of its digits explains."""
    printed = [figures[f"x{j}"] for j in range(1, problem.dim + 1)]
    x = np.array(printed, dtype=float)
    nudges = 2 * np.diag([rounding(figure) for figure in printed])  # some papers truncate
    low, high = problem.bounds.T
    faults = [f"x{j + 1} is out of bounds" for j in np.flatnonzero((x < low) | (x > high))]
    steps = np.where(problem.steps > 0, problem.steps, np.inf)
    off_grid = (problem.steps > 0) & (np.abs(x - np.round(x / steps) * problem.steps) > 1e-4)
    faults += [f"x{j + 1} is not a multiple of {steps[j]:g}" for j in np.flatnonzero(off_grid)]

    limits = problem.constraints(x)
    doubt = np.abs(problem.constraints(x + nudges) - limits).sum(axis=0)
    faults += [f"infeasible: g{k + 1} = {limits[k]:+.2g}" for k in np.flatnonzero(limits > doubt)]
    if "f" in figures:
        value, claimed = problem(x), float(figures["f"])
        if abs(value - claimed) > np.abs(problem(x + nudges) - value).sum() + rounding(
            figures["f"]
        ):
            faults.append("the point does not give the printed value")
    return faults


def published_designs(table: int) -> ReportItem:
    def add_item(section: Section) -> None:
        (problem,), rows = section.experiment.problems, []
        for heading, label in section.labels.items():
            if figures := section.figures([table], heading, problem):
                x = [float(figures[f"x{j}"]) for j in range(1, problem.dim + 1)]
                claimed = float(figures["f" if "f" in figures else "min"])
                check = "; ".join(faults_of(problem, figures)) or "holds"
                rows.append([label, check, claimed, problem(x), *x])
        xs = [f"x{j}" for j in range(1, problem.dim + 1)]
        columns = ["method", "check", "printed value", "value at the point", *xs]
        section.table("designs", Table(f"Table {table}: the published designs", columns, rows))

    return add_item
