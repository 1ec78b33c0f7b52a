"""Tables that set published results beside ours, cell by cell."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from cmeta import stats
from cmeta._papers.experiment import ReportItem
from cmeta._papers.section import Section
from cmeta._papers.verdict import impossibility, judge
from cmeta._results.conclusion import counted, listed
from cmeta._results.measures import measures
from cmeta._results.record import RunRecord
from cmeta._results.table import Table
from cmeta.problems import Problem
from cmeta_ext.checks import Floats

UNPUBLISHED = "no published value"


def source(tables: Sequence[int]) -> str:
    return f"Table{'s' * (len(tables) > 1)} {' and '.join(map(str, tables))}"


def _ours(values: Floats, statistic: str, sign: int) -> float | None:
    if not len(values):
        return None
    ends = ("min", "max")[::sign]
    name = {"best": ends[0], "worst": ends[1]}.get(statistic, statistic)
    return float(getattr(stats.summarize(values), name))


def _verdict(
    section: Section,
    label: str,
    problem: Problem,
    values: Floats,
    figures: Mapping[str, Decimal],
    optimum: float,
    stated_runs: bool,
) -> str:
    if "mean" not in figures and not {"min", "max"} <= set(figures):
        return UNPUBLISHED
    sign, runs = 1 if problem.sense == "min" else -1, section.published_runs
    if reason := impossibility(figures, sign, runs if stated_runs else None):
        return f"not judged: {reason}"
    if section.is_quick:
        return "not judged: quick"
    is_mostly_feasible = 2 * len(values) >= section.experiment.runs
    verdict = judge(values if is_mostly_feasible else values[:0], figures, runs, optimum, sign)
    section.tally.verdicts.setdefault(section.experiment.columns[label].method, []).append(verdict)
    return verdict.word


def cells(
    *tables: int,
    statistics: Sequence[str] = ("mean", "std"),
    read_as: Mapping[str, str] | None = None,
    counts_evaluations: bool = False,
    stated_runs: bool = True,
) -> ReportItem:
    """`read_as` renames printed statistics. "auto" gets a row after each problem's."""

    def add_item(section: Section) -> None:
        rows: list[list[Any]] = []
        results = section.outcome.with_auto
        labels = section.labels | ({"": "auto"} if section.experiment.auto_runs else {})
        for problem in section.experiment.problems:
            for heading, label in labels.items():
                runs = results.runs(label, problem)
                values, optimum = measures(runs, as_errors=False), problem.optimum or 0.0
                if counts_evaluations:
                    values, optimum = np.array([run.nfev for run in runs], dtype=float), 0.0
                printed = section.figures(tables, heading, problem) if heading else {}
                figures = {(read_as or {}).get(name, name): f for name, f in printed.items()}
                word = _verdict(section, heading, problem, values, figures, optimum, stated_runs)
                row: list[Any] = [problem.name, problem.dim, label, word if heading else ""]
                for name in statistics:
                    theirs = float(figures[name]) if name in figures else None
                    row += [theirs, _ours(values, name, runs[0]._sign)]
                rows.append([*row, len(values)])
        pairs = [f"{whose} {name}" for name in statistics for whose in ("published", "our")]
        what = "evaluations" if counts_evaluations else "final values"
        title = f"{source(tables)}: {what}, published and ours"
        columns = ["problem", "dim", "method", "verdict", *pairs, "feasible runs"]
        section.table("cells", Table(title, columns, rows, dict.fromkeys(pairs, ".5g")))

    return add_item


def run_times(table: int) -> ReportItem:
    def add_item(section: Section) -> None:
        rows = []
        for problem in section.experiment.problems:
            for heading, label in section.labels.items():
                theirs = section.figures([table], heading, problem).get("seconds")
                ours = sum(
                    run.elapsed or 0 for run in section.outcome.published.runs(label, problem)
                )
                rows.append([problem.name, label, theirs and float(theirs), ours])
        title = f"Table {table}: seconds for all the runs, on different machines"
        columns = ["problem", "method", "published", "ours"]
        section.table("times", Table(title, columns, rows, {"ours": ".3g"}))

    return add_item


def _median_error(runs: list[RunRecord]) -> float:
    """A run that found no usable value, as when every one overflows, counts as infinite."""
    errors = measures(runs, as_errors=True)
    return float(np.median([*errors, *[np.inf] * (len(runs) - len(errors))]))


def shifted_optima(section: Section) -> None:
    """What the papers lack: the same experiment with the optima elsewhere, and "auto"."""
    usual, moved = section.outcome.with_auto, section.outcome.shifted
    if moved is None:
        return
    before, after = (results.compare(tolerance=0).ranks for results in (usual, moved))
    title = "Our mean ranks with the usual optima and shifted ones"
    rows: list[list[Any]] = [[name, before[name], rank] for name, rank in after.items()]
    formats = {"usual optima": ".2f", "shifted": ".2f"}
    section.table("shifted-ranks", Table(title, ["method", *formats], rows, formats))
    lead, count = section.lead, len(after)
    places = [1 + sum(rank < ranks[lead] for rank in ranks.values()) for ranks in (before, after)]
    first = listed([name for name, rank in after.items() if rank == min(after.values())])
    section.tally.findings.append(
        f"{section.experiment.title}: by mean error, {lead} is number {places[0]} of {count} in "
        f"our runs, and number {places[1]} with the optima shifted (first then: {first})."
    )
    rows = [
        [problem.name, problem.dim, label]
        + [_median_error(results.runs(label, problem)) for results in (usual, moved)]
        for problem in section.experiment.problems
        for label in usual.methods
    ]
    runs = counted(section.experiment.shifted_runs, "run")
    title = f"Median errors with usual and shifted optima ({runs})"
    columns = ["problem", "dim", "method", *formats]
    section.table("shifted", Table(title, columns, rows, dict.fromkeys(formats, ".3g")))
