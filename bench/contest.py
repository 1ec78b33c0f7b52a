"""Final errors of our solvers and the peers on whole suites, and the scores made of them.

The peers take most of an hour, so their errors are kept in build/. Delete the file after
upgrading one.
"""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint
from scipy.stats import rankdata

import cmeta
from bench.counting import EQUALITY_TOL, Case, Counter
from bench.peers import PEERS, run_peer
from bench.suites import Suite
from cmeta_ext.checks import Floats

KEPT = Path("build/peer-errors.jsonl")
SOLVED = 1e-8
TARGETS = np.logspace(2, -8, 51)


def _our_best(method: str, case: Case, budget: int, seed: int, target: float | None) -> float:
    constraints = None
    if case.constraints:
        count = len(case.constraints(case.bounds.mean(axis=1)))
        lower = np.where(np.arange(count) < case.equalities, 0, -np.inf)
        constraints = NonlinearConstraint(case.constraints, lower, 0)
    is_native = isinstance(case.function, cmeta.Problem)
    result = cmeta.minimize(
        case.function,
        case.bounds,
        method,
        constraints=None if is_native else constraints,
        steps=case.steps if case.steps.any() and not is_native else None,
        vectorized=True,
        max_evals=budget,
        target=target,
        seed=seed,
        options={"equality_tol": EQUALITY_TOL},
    )
    return result.fun if result.success else np.inf


def error(solver: str, suite: Suite, function: Any, run: int) -> float:
    """The best feasible value, less the optimum if that is known."""
    case = suite.case(function, run)
    if solver in PEERS:
        task = Counter(case, suite.budget)
        run_peer(solver, task, run)
        return float(task.best - case.optimum)
    # Stopping at the optimum saves time and changes no score.
    is_known = suite.name not in ("cec2011", "engineering")
    target = case.optimum + SOLVED / 2 if is_known else None
    return _our_best(solver, case, suite.budget, run, target) - case.optimum


@cache
def _kept_errors() -> dict[str, float]:
    return dict(map(json.loads, KEPT.read_text().splitlines())) if KEPT.exists() else {}


def _kept_or_new_error(solver: str, suite: Suite, function: Any, run: int) -> float:
    key = f"{solver}, {suite.name}, {suite.dim}, {suite.budget}, {function}, {run}"
    if key in _kept_errors():
        return _kept_errors()[key]
    new = error(solver, suite, function, run)
    if solver in PEERS:
        KEPT.parent.mkdir(exist_ok=True)
        with KEPT.open("a") as file:
            print(json.dumps([key, new]), file=file)
    return new


@cache
def errors(solver: str, suite: Suite) -> Floats:
    """A row for each function and a column for each run."""
    return np.array(
        [
            [_kept_or_new_error(solver, suite, function, run) for run in suite.runs]
            for function in suite.functions()
        ]
    )


def floored_errors(solver: str, suite: Suite) -> Floats:
    """Differences below SOLVED do not count."""
    counts: Floats = np.floor(errors(solver, suite) / SOLVED)
    return counts if suite.name == "cec2011" else counts.clip(0)  # its optima are not known


def target_shares(solver: str, suite: Suite) -> Floats:
    """For each function, the share of the targets from 1e2 to 1e-8 that its runs reach."""
    shares: Floats = (errors(solver, suite)[..., None] <= TARGETS).mean(axis=(1, 2))
    return shares


def solved_runs(solver: str, suite: Suite) -> Floats:
    """For each function, the runs within 1e-4 of the optimum, relative to its size.

    A size below 1 counts as 1, except for the designs, whose units make some optima tiny.
    """
    least = 0.0 if suite.name == "engineering" else 1.0
    sizes = [
        [max(abs(suite.case(function, run).optimum), least) for run in suite.runs]
        for function in suite.functions()
    ]
    counts: Floats = (errors(solver, suite) <= 1e-4 * np.array(sizes)).sum(axis=1)
    return counts


def rank_shares(solvers: Sequence[str], suite: Suite) -> Floats:
    """A row for each solver: on each function, its runs' mean rank over the number of all runs."""
    table = np.hstack([floored_errors(solver, suite) for solver in solvers])
    ranks = rankdata(table, axis=1) / table.shape[1]
    shares: Floats = ranks.reshape(len(table), len(solvers), -1).mean(axis=2).T
    return shares
