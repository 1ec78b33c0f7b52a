"""Tables that set published results beside ours, cell by cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cmeta import stats
from cmeta._papers.experiment import PRINTED, Column, ReportItem
from cmeta._papers.section import Section
from cmeta._papers.tally import Cell
from cmeta._papers.verdict import Figures, Verdict, has_result, impossibility, judge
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


@dataclass(frozen=True)
class _CellTable:
    tables: Sequence[int]
    statistics: Sequence[str]
    read_as: Mapping[str, str]
    counts_evaluations: bool
    stated_runs: bool

    def __call__(self, section: Section) -> None:
        rows: list[list[Any]] = []
        for problem in section.experiment.problems:
            for column in section.experiment.all_columns():
                figures = self._figures(section, column.heading, problem)
                word, is_counted = self._verdict(section, column, problem, figures)
                row = self._row(section, column.variant.label, problem, word, figures)
                rows.append([*row, "yes" if is_counted else "no"])
            if section.experiment.auto_runs:
                rows.append([*self._row(section, "auto", problem, "", {}), ""])
        pairs = [f"{whose} {name}" for name in self.statistics for whose in ("published", "our")]
        what = "evaluations" if self.counts_evaluations else "final values"
        title = f"{source(self.tables)}: {what}, published and ours"
        columns = ["problem", "dim", "method", "verdict", *pairs, "feasible runs", "counted"]
        section.table("cells", Table(title, columns, rows, dict.fromkeys(pairs, ".5g")))

    def _figures(self, section: Section, heading: str, problem: Problem) -> Figures:
        printed = section.figures(self.tables, heading, problem)
        return {self.read_as.get(name, name): figure for name, figure in printed.items()}

    def _values(self, runs: list[RunRecord]) -> Floats:
        if self.counts_evaluations:
            return np.array([run.nfev for run in runs], dtype=float)
        return measures(runs, as_errors=False)

    def _row(
        self, section: Section, label: str, problem: Problem, word: str, figures: Figures
    ) -> list[Any]:
        runs = section.outcome.every_column.runs(label, problem)
        values = self._values(runs)
        row: list[Any] = [problem.name, problem.dim, label, word]
        for name in self.statistics:
            theirs = float(figures[name]) if name in figures else None
            row += [theirs, _ours(values, name, runs[0]._sign)]
        return [*row, len(values)]

    def _verdict(
        self, section: Section, column: Column, problem: Problem, figures: Figures
    ) -> tuple[str, bool]:
        """The verdict, and whether the cell counts towards the shares."""
        if not has_result(figures):
            return UNPUBLISHED, False
        sign, count = 1 if problem.sense == "min" else -1, section.published_runs
        if reason := impossibility(figures, sign, count if self.stated_runs else None):
            return f"not judged: {reason}", False
        if section.is_quick:
            return "not judged: quick", False

        experiment, (heading, variant, preset, _) = section.experiment, column
        optimum, cap = problem.optimum or 0.0, None
        if self.counts_evaluations:
            optimum, cap = 0.0, experiment.max_evals

        rivals = {
            other.label: self._figures(section, name, problem)
            for name, other in experiment.columns.items()
            if name != heading
        }

        def judged(label: str) -> Verdict:
            runs = section.outcome.every_column.runs(label, problem)
            values = self._values(runs)
            is_mostly_feasible = 2 * len(values) >= len(runs)
            kept = values if is_mostly_feasible else values[:0]
            # A wrong method must not be stopped by its own column, or it could hardly agree.
            others = [printed for name, printed in rivals.items() if name != label]
            return judge(kept, figures, count, optimum, sign, cap, others)

        cell = Cell(
            variant.method + variant.label.removeprefix(section.labels[heading]),
            variant.method,
            preset,
            experiment.is_fitted,
            judged(variant.label),
            [judged(label).word for label in rivals],
            judge(np.full(experiment.runs, optimum), figures, count, optimum, sign, cap).word,
        )
        # One published cell may be tried on two problems, and one set of runs be printed twice.
        theirs = preset, *self.tables, heading, section.case(self.tables, heading, problem)
        settings = repr(sorted(variant._definition().items()))
        ours = preset, settings, problem.name, problem.dim, self.counts_evaluations
        return cell.verdict.word, section.tally.count(cell, theirs, ours)


def cells(
    *tables: int,
    statistics: Sequence[str] = ("mean", "std"),
    read_as: Mapping[str, str] | None = None,
    counts_evaluations: bool = False,
    stated_runs: bool = True,
) -> ReportItem:
    """`read_as` renames printed statistics. "auto" gets a row after each problem's."""
    return _CellTable(tables, statistics, read_as or {}, counts_evaluations, stated_runs)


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


def errors_by_preset(section: Section) -> None:
    """For an experiment that has no published table."""
    results = section.outcome.every_column
    rows = [
        [problem.name, problem.dim, section.labels[heading]]
        + [
            _median_error(results.runs(label, problem))
            for label in (section.labels[heading], variant.label)
        ]
        for problem in section.experiment.problems
        for heading, variant, preset, _ in section.experiment.all_columns()
        if preset == PRINTED
    ]
    formats = {"published": ".3g", "printed": ".3g"}
    title = "Our errors with each preset; the paper has no table of them"
    section.table("presets", Table(title, ["problem", "dim", "method", *formats], rows, formats))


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
