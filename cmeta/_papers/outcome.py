"""Runs an experiment as studies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cmeta._papers.experiment import PUBLISHED, Experiment
from cmeta._results.results import Results
from cmeta._study.study import Study
from cmeta.problems import Problem
from cmeta.problems._registry import shifted


@dataclass(frozen=True)
class Outcome:
    published: Results
    """The experiment as the paper has it."""
    with_auto: Results
    every_column: Results
    """With "auto", the preset "printed" and the inferred options."""
    shifted: Results | None
    """With "auto" too."""


def run_experiment(
    experiment: Experiment, folder: Path, run: Callable[[Study], Results]
) -> Outcome:
    def study(
        part: str, methods: Any, problems: Sequence[Problem], runs: int, **rules: Any
    ) -> Results:
        rules = {"max_evals": experiment.max_evals, "max_iter": experiment.max_iter} | rules
        store = folder / f"{experiment.store or experiment.name}{part}.db"
        rules |= {"target": experiment.target, "history": experiment.history, "store": store}
        results = run(Study(methods, problems, runs, **rules))
        if failures := results.failures:
            raise ValueError(
                f"{len(failures)} runs of {experiment.name} failed, the first with "
                f"{failures[0].failure}; the same command retries them"
            )
        return results

    variants = list(experiment.columns.values())
    published = study("", variants, experiment.problems, experiment.runs)
    spent = max(record.nfev or 0 for record in published if record.method == variants[0].label)
    fair = {"max_evals": experiment.max_evals or spent, "max_iter": None}

    def and_auto(results: Results, part: str, problems: Sequence[Problem], runs: int) -> Results:
        if not experiment.auto_runs:
            return results
        return Results([*results, *study(f"{part}-auto", "auto", problems, runs, **fair)])

    with_auto = and_auto(published, "", experiment.problems, experiment.auto_runs)
    records = list(with_auto)
    for column in experiment.all_columns():
        if column.preset != PUBLISHED:
            records += study(f"-{column.preset}", column.variant, experiment.problems, column.runs)
    if not (runs := experiment.shifted_runs):
        return Outcome(published, with_auto, Results(records), None)
    # The seed is the function's number, so that a shared store holds the same problems.
    moved = [shifted(p.name, p.dim, int(p.name.rpartition("_f")[2])) for p in experiment.problems]
    elsewhere = and_auto(study("-shifted", variants, moved, runs), "-shifted", moved, runs)
    return Outcome(published, with_auto, Results(records), elsewhere)
