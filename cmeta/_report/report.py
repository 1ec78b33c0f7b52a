"""What a report says, from the conclusion down to each problem."""

from functools import partial
from typing import Any

import cmeta
from cmeta import plot
from cmeta._report.page import Page, add, add_figure, add_table
from cmeta._results.cec import cec_function
from cmeta._results.comparison import Comparison
from cmeta._results.comparison_tables import TEST_NAMES
from cmeta._results.conclusion import conclusion_of, counted, listed
from cmeta._results.results import Results
from cmeta._results.table import Table
from cmeta._support.extras import require
from cmeta.plot._runs import is_timed

MOST_PROBLEMS_DRAWN = 60
MOST_METHODS_DRAWN = 20


def report_page(results: Results, comparison: Comparison, title: Any) -> str:
    require("matplotlib", "A report")
    sizes = (
        f"{counted(len(results.methods), 'method')} on {counted(len(results._cells), 'problem')}"
    )
    page = Page(sizes if title is None else str(title))
    opening = add(page.main, "div", class_="conclusion")
    for sentence in conclusion_of(comparison):
        add(opening, "p", sentence)
    if remarks := comparison.remarks + _bias_warning(results):
        items = add(page.main, "ul", class_="remarks")
        for remark in remarks:
            add(items, "li", remark)

    drawn = comparison.methods[:MOST_METHODS_DRAWN]
    if "failures" in comparison.tables:
        add_table(page.section("Failures"), comparison.tables["failures"])
    _add_ranking(page, results, comparison, drawn)
    _add_tables(page, comparison)
    _add_problems(page, results, comparison, drawn)
    _add_method(page, results, comparison)
    return page.html()


def _bias_warning(results: Results) -> list[str]:
    if all(map(cec_function, results.problems)):  # their optima are shifted
        return []
    catalogue = cmeta.methods()
    biased = [name for name in results.methods if name in catalogue and catalogue[name].biased]
    warning = (
        "Drawn to the centre or the diagonal of the box: {}. A lead on a problem whose optimum "
        "lies there does not carry over to others."
    )
    return [warning.format(listed(biased))] if biased else []


def _height(rows: int) -> float:
    return max(2.6, 1.3 + 0.28 * rows)


def _add_ranking(page: Page, results: Results, comparison: Comparison, drawn: list[str]) -> None:
    section, count = page.section("Ranking"), len(comparison.methods)
    add_table(section, comparison.tables["ranking"])
    figures = add(section, "div", class_="figures")
    if comparison.friedman:
        add_figure(
            figures,
            partial(plot.critical_difference, comparison),
            "Critical-difference diagram",
            "Left is better. A bar joins methods that Nemenyi's test cannot tell apart.",
            1.7 + 0.2 * count,
        )
        add_figure(
            figures,
            partial(plot.rank_bars, comparison),
            "Mean ranks",
            "Shorter is better. A method that ends beyond a line differs from the control, by "
            "the Bonferroni-Dunn test.",
            _height(count),
        )
        add_table(section, comparison.tables["tests"])
    if any(is_timed(run) for run in results if run.method in drawn):
        add_figure(
            figures,
            partial(plot.runtime_ecdf, results, methods=drawn),
            "Share of the targets reached against evaluations",
            "Higher is better. The targets are 51 errors from 1e2 to 1e-8, for every run with a "
            "history and a known optimum.",
        )


def _add_tables(page: Page, comparison: Comparison) -> None:
    section, tables = page.section("Results"), comparison.tables
    add_table(section, tables["means"])
    add(section, "p", "The first in rank on each problem is in bold.", class_="note")
    folded = {"summary": "Best, median, worst and spread", "pairs": "Tests on each problem"}
    for name, heading in (folded | {"targets": "Time to the target"}).items():
        if name in tables:
            details = add(section, "details")
            add(details, "summary", heading)
            add_table(details, tables[name])


def _add_problems(page: Page, results: Results, comparison: Comparison, drawn: list[str]) -> None:
    keys = [
        key
        for key, row in results._cells.items()
        if any(
            run.history or (len(runs) > 1 and not run.failure)
            for runs in row.values()
            for run in runs
        )
    ]
    if not keys:
        return
    section = page.section("Each problem")
    add(
        section,
        "p",
        "A curve is the median of the runs, in a band between the quartiles. A box spans the "
        "quartiles, with a diamond at the median and whiskers to the best and worst run.",
        class_="note",
    )
    if len(keys) > MOST_PROBLEMS_DRAWN or len(drawn) < len(comparison.methods):
        limits = f"{MOST_PROBLEMS_DRAWN} problems and {MOST_METHODS_DRAWN} methods"
        add(section, "p", f"At most the first {limits} are drawn; cmeta.plot draws any.")
    for key in keys[:MOST_PROBLEMS_DRAWN]:
        label = comparison._labels[key]
        add(section, "h3", label)
        figures = add(section, "div", class_="figures")
        if any(run.history for name in drawn for run in results.runs(name, *key)):
            draw = partial(plot.convergence, results, *key, methods=drawn)
            add_figure(
                figures, draw, f"Convergence on {label}", height=max(3.6, _height(len(drawn)))
            )
        draw = partial(plot.boxplot, results, *key, methods=drawn)
        add_figure(figures, draw, f"Final results on {label}", height=_height(len(drawn)))


def _add_method(page: Page, results: Results, comparison: Comparison) -> None:
    section = page.section("How this was worked out")
    tolerance = comparison._tolerance
    steps = [
        "On each problem the methods are ranked by their share of infeasible runs, and then by "
        "the mean of the feasible ones. Ties share their mean rank.",
        "Errors below 1e-8 count as 0 on CEC problems."
        if tolerance is None
        else f"Errors below {tolerance:g} count as 0.",
        f"A win or a loss is a two-sided {TEST_NAMES[comparison.test]} test of one problem's runs "
        f"with p below {comparison.alpha:g}, uncorrected. Single values are compared as they are.",
        "The ranking's p is the signed-rank test of the problems' means (with one problem, the "
        "test of its runs). Holm's correction allows for the number of methods.",
        *results.notes,
    ]
    items = add(section, "ul")
    for step in steps:
        add(items, "li", step)
    settings = [(key, str(value)) for key, value in results._settings.items() if value is not None]
    versions = sorted({run.version for run in results if run.version})
    settings += [("runs in all", f"{len(results):,}")]
    settings += [("made by cmeta", ", ".join(versions))] if versions else []
    add_table(section, Table("The study", ["setting", "value"], settings))
