"""The kinds of figure that the papers have."""

from functools import partial
from typing import Any

import numpy as np

from cmeta import kernels, methods, plot
from cmeta._papers.section import Section
from cmeta._results.record import RunRecord
from cmeta._results.results import Results
from cmeta.plot import _style
from cmeta.problems import Problem

_MAP: dict[str, Any] = {"height": 5.4, "is_dense": True}
_SOLID: dict[str, Any] = _MAP | {"projection": "3d"}


def _first_runs(section: Section, problem: Problem) -> dict[str, RunRecord]:
    results = section.outcome.published
    return {label: results.runs(label, problem)[0] for label in results.methods}


def _of_each_problem(section: Section, title: str, draw: Any, results: Results) -> None:
    problems = section.experiment.problems
    section.plots(title, [("", partial(draw, results, problem), {}) for problem in problems])


def convergence(section: Section) -> None:
    _of_each_problem(section, "Convergence", plot.convergence, section.outcome.with_auto)


def convergence_of_the_best_run(section: Section) -> None:
    cells = section.outcome.with_auto._each_cell()
    best = Results(min(runs, key=lambda run: run.value) for runs in cells)
    _of_each_problem(section, "Convergence of the best run", plot.convergence, best)


def boxes(section: Section) -> None:
    _of_each_problem(section, "Box plots", plot.boxplot, section.outcome.with_auto)


def rank_bars(section: Section) -> None:
    outcome = section.outcome
    parts = {
        "With the usual optima.": outcome.published,
        "With the optima shifted.": outcome.shifted,
    }
    figures = [
        (
            caption,
            partial(plot.rank_bars, results.compare(section.lead, tolerance=0)),
            {"height": 3.8},
        )
        for caption, results in parts.items()
        if results
    ]
    section.plots("Mean ranks and the Bonferroni-Dunn thresholds", figures)


def surfaces(section: Section) -> None:
    problems = section.experiment.problems
    section.plots("Surfaces", [("", partial(plot.surface, p), _SOLID) for p in problems])


def search_paths(section: Section) -> None:
    figures = [
        ("", partial(plot.contour, problem, paths=_first_runs(section, problem)), _MAP)
        for problem in section.experiment.problems
    ]
    section.plots("The path of each method's best point", figures)


def search_history(section: Section) -> None:
    figures = []
    for problem in section.experiment.problems:
        runs = _first_runs(section, problem)
        members = f"The members of {section.lead}, in the first two variables."
        figures += [
            (members, partial(plot.surface, problem, history=runs[section.lead]), _SOLID),
            (members, partial(plot.contour, problem, history=runs[section.lead]), _MAP),
            (problem.name, partial(plot.trajectory, runs), {}),
            (problem.name, partial(plot.mean_fitness, runs), {}),
        ]
    section.plots("Search history, trajectory and mean fitness", figures)


def balance_and_diversity(section: Section) -> None:
    figures: list[Any] = []
    layout = {"height": 3.2}
    for problem in section.experiment.problems:
        runs = _first_runs(section, problem)
        figures += [(problem.name, partial(plot.balance, run), layout) for run in runs.values()]
        figures.append((problem.name, partial(plot.diversity, runs), layout))
    section.plots("Balance and diversity", figures)


def _memberships(ax: Any) -> None:
    x, lines = np.linspace(0, 1, 101), []
    for peak in range(3):
        triangle = np.maximum(0, 1 - np.abs(2 * x - peak))
        lines += ax.plot(x, triangle, **_style.line_style(peak, 3))
    _style.legend(ax, lines, ["low", "middle", "high"])
    _style.finish(ax, "inputs", "progress, or stall count over its limit", "membership")


def _output_sets(ax: Any) -> None:
    options = methods()["fsssa"].options
    peaks, gap = np.linspace(options["w_min"], options["w_max"], 5, retstep=True)
    for number, peak in enumerate(peaks):
        ax.plot([peak - gap, peak, peak + gap], [0, 1, 0], color=_style.ACCENT)
        ax.annotate(str(number), (peak, 1.02), ha="center")
    ax.set_ylim(0, 1.12)
    _style.finish(ax, "output sets", "inertia weight", "membership")


def _fuzzy_surface(ax: Any) -> None:
    progress, stall = np.meshgrid(*[np.linspace(0, 1, 41)] * 2)
    ax.plot_surface(progress, stall, kernels.fuzzy_inertia(progress, stall), cmap="viridis")
    ax.set(xlabel="progress", ylabel="stall", title="inertia weight")


def fuzzy_system(section: Section) -> None:
    figures = [
        ("The sets of both inputs.", partial(_memberships), {"height": 3.0}),
        ("The five sets of the output.", partial(_output_sets), {"height": 3.0}),
        ("The surface of the rules.", partial(_fuzzy_surface), _SOLID),
    ]
    section.plots("The fuzzy system", figures)
