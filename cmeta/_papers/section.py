"""An experiment's part of a report: what each table and figure reads from and writes to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from cmeta._papers import published
from cmeta._papers.experiment import Experiment
from cmeta._papers.outcome import Outcome
from cmeta._papers.published import Case
from cmeta._papers.tally import Tally
from cmeta._report.page import add, add_figure, add_table
from cmeta._results.table import Table
from cmeta.problems import Problem

_MOST_ROWS_UNFOLDED = 16


@dataclass
class Section:
    paper: str
    experiment: Experiment
    published_runs: int
    outcome: Outcome
    element: Element
    tables: Path
    tally: Tally
    is_quick: bool

    @property
    def labels(self) -> dict[str, str]:
        """Our label for each of the paper's headings."""
        return {heading: variant.label for heading, variant in self.experiment.columns.items()}

    @property
    def lead(self) -> str:
        return next(iter(self.labels.values()))

    def case(self, tables: Iterable[int], heading: str, problem: Problem | None) -> Case | None:
        """What the tables call the problem; with no problem, their first row."""
        cases = (case for table in tables for case in published.column(self.paper, table, heading))
        return next((case for case in cases if problem is None or _is_called(problem, case)), None)

    def figures(
        self, tables: Iterable[int], heading: str, problem: Problem | None = None
    ) -> dict[str, Decimal]:
        """What the tables print for a column, on a problem or over all. Empty if nothing."""
        for table in tables:
            if case := self.case([table], heading, problem):
                return published.column(self.paper, table, heading)[case]
        return {}

    def say(self, text: str) -> None:
        add(self.element, "p", text)

    def folded(self, summary: str) -> Element:
        details = add(self.element, "details")
        add(details, "summary", summary)
        return details

    def table(self, name: str, table: Table) -> None:
        is_long = len(table) > _MOST_ROWS_UNFOLDED
        file = f"{self.experiment.name}-{name}.csv"
        parent = self.folded(table.title) if is_long else self.element
        shown = table
        if len(self.experiment.problems) == 1 and table.columns[:2] == ["problem", "dim"]:
            shown = replace(table, columns=table.columns[2:], rows=[r[2:] for r in table.rows])
        add_table(parent, shown, f"tables/{file}" if is_long else None)
        table.to_csv(self.tables / file)

    def plots(self, title: str, figures: list[tuple[str, Any, dict[str, Any]]]) -> None:
        """Each is a caption, a partial of a plot function, and arguments of `add_figure`.

        A quick report draws one of each kind.
        """
        if self.is_quick:
            kinds = {figure[1].func: figure for figure in reversed(figures)}
            figures = [
                kinds[kind] for kind in reversed(kinds) if kind not in self.tally.kinds_drawn
            ]
            self.tally.kinds_drawn |= set(kinds)
        in_sight = len(figures) if len(figures) <= 4 else 2
        for place, (caption, draw, layout) in enumerate(figures):
            if place == 0:
                add(self.element, "p", title, class_="caption")
                grid = add(self.element, "div", class_="figures")
            elif place == in_sight:
                grid = add(self.folded(f"{len(figures) - place} more"), "div", class_="figures")
            add_figure(grid, draw, caption or title, caption, **layout)


def _is_called(problem: Problem, case: Case) -> bool:
    """The tables have a function's number, its name, or the name of a design's base problem."""
    function, dim = case
    if dim not in (None, problem.dim):
        return False
    if function.startswith("F"):
        return problem.name.endswith(f"_f{function[1:]}")
    return f"{problem.name}_".startswith(f"{function}_")
