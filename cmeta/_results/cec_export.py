"""Writes the CEC competitions' result files."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from cmeta._results.cec import cec_function, checkpoints, official_budget
from cmeta._results.record import RunRecord
from cmeta._results.table import written
from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import Floats


def write_cec_files(
    cells: Iterable[list[RunRecord]], budget: int | None, folder: Path
) -> list[Path]:
    """A file for each method, function and dimension, in a subfolder for each suite."""
    texts: dict[Path, str] = {}
    for runs in cells:
        first = runs[0]
        if function := cec_function(first.problem):
            label = re.sub(r"[^\w.+-]", "-", first.method)[:100].lstrip(".-") or "method"
            path = folder / function.suite / f"{label}_{function.number}_{first.dim}.txt"
            if path in texts:
                raise ValueError(f"two methods would both be written to {path.name}; relabel one")
            table = np.column_stack([_column(run, function.suite, budget) for run in runs])
            texts[path] = "".join(" ".join(map(repr, row)) + "\n" for row in table.tolist())
    if not texts:
        raise ValueError("CEC result files are for CEC problems, and these results have none")
    for path, text in texts.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        written(text, path)
    return list(texts)


def _column(run: RunRecord, suite: str, budget: int | None) -> Floats:
    if run.history is None or run.optimum is None or run.dim is None:
        cause = "failed" if run.failure else "has no history"
        raise ValueError(
            f"CEC result files need the history of every run, but run {run.run} of "
            f"{run.method!r} on {run.problem} {cause}"
        )
    if budget is None:
        stopped_early = run.solved_at is not None or not run.nfev
        budget = official_budget(suite, run.dim) if stopped_early else run.nfev or 0
    entries = np.searchsorted(run.history.evals, checkpoints(suite, run.dim, budget), "right")
    errors = np.append(math.inf, run.history.best)[entries] - run.optimum
    if suite == "cec2022":
        return np.append(np.maximum(errors, SOLVED), run.solved_at or budget)
    return np.where(errors < SOLVED, 0.0, errors)
