"""Measures what a method's results owe to the place of the optimum."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from cmeta import problems, stats
from cmeta._results.audit import FUNCTIONS, PLACEMENTS, Audit
from cmeta._study.study import Study
from cmeta._study.variant import Variant, as_variants
from cmeta._support.pickling import publish
from cmeta.problems import Problem
from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import Floats, Seed, as_count, as_seed, shown

LEAST_RATIO = 10.0
ALPHA = 0.001

_POINTS_AT_ONCE = 2000


def audit(
    method: Any,
    options: Mapping[str, Any] | None = None,
    *,
    dim: int = 20,
    max_evals: float = 10_000,
    runs: int = 15,
    seed: Seed = 0,
    workers: int = 1,
) -> Audit:
    """Run a method with the optimum at the centre of the box, on its diagonal, and anywhere.

    `method` is anything that a `Study` takes. It is biased if, on one of three functions, its
    median error at the centre or on the diagonal is under a tenth of that anywhere, and the
    rank-sum test gives p < 0.001. Errors below 1e-8 count as equal.
    """
    variant, *others = as_variants(method)
    if others:
        raise TypeError(f"audit takes one method, not {shown(method)}")
    if options is not None:
        variant = Variant(variant.label, variant.method, {**(variant.options or {}), **options})
    dim, max_evals = as_count("dim", dim, 2), as_count("max_evals", max_evals)
    runs, seed = as_count("runs", runs, 8, 10_000), as_seed(seed)  # fewer cannot give p < 0.001
    cases = _cases(dim, runs, seed)
    labelled = {
        f"{name} {placement} {run}": problem
        for (name, placement), placed in cases.items()
        for run, problem in enumerate(placed)
    }
    study = Study(variant, labelled, 1, max_evals=max_evals, history=None, seed=seed)
    results = study.run(workers, progress=False)
    if results.failures:
        raise ValueError(f"a run of {variant.label} failed: {results.failures[0].failure}")
    # A wrapped optimiser may have left the box, or found nothing usable.
    final = {record.problem: record.value if record._is_valid else np.inf for record in results}
    errors = {
        name: {p: np.array([final[f"{name} {p} {run}"] for run in range(runs)]) for p in PLACEMENTS}
        for name in FUNCTIONS
    }
    centre, diagonal = (
        any(_is_favoured(by[placement], by["shifted"]) for by in errors.values())
        for placement in PLACEMENTS[:2]
    )
    baseline = {name: _random_search(name, dim, runs, seed, max_evals).copy() for name in FUNCTIONS}
    return Audit(variant.label, errors, baseline, centre, diagonal)


publish("cmeta", audit)


@lru_cache(maxsize=1)
def _cases(dim: int, runs: int, seed: int) -> dict[tuple[str, str], list[Problem]]:
    """Each run has its own optimum. On the diagonal it is as far out as a shifted one is."""
    random, cases = np.random.default_rng(seed), {}
    for name in FUNCTIONS:
        half_range = problems.get(name).bounds[0, 1]
        anywhere = random.uniform(-0.8, 0.8, (runs, dim)) * half_range
        along = np.sqrt((anywhere**2).mean(axis=1)) * random.choice([-1, 1], runs)
        shifts = (0 * anywhere, np.outer(along, np.ones(dim)), anywhere)
        for placement, optima in zip(PLACEMENTS, shifts, strict=True):
            cases[name, placement] = [problems.get(name, dim, shift=point) for point in optima]
    return cases


@lru_cache(maxsize=len(FUNCTIONS))
def _random_search(name: str, dim: int, runs: int, seed: int, max_evals: int) -> Floats:
    random, errors = np.random.default_rng([seed, 1]), []
    for problem in _cases(dim, runs, seed)[name, "shifted"]:
        sizes = np.diff([*range(0, max_evals, _POINTS_AT_ONCE), max_evals])
        low, high = problem.bounds[0]
        batches = (random.uniform(low, high, (size, dim)) for size in sizes)
        errors.append(min(problem(batch).min() for batch in batches))
    return np.array(errors)


def _is_favoured(placed: Floats, shifted: Floats) -> bool:
    placed, shifted = np.maximum(placed, SOLVED), np.maximum(shifted, SOLVED)
    is_large = LEAST_RATIO * np.median(placed) < np.median(shifted)
    return bool(is_large and stats.rank_sum(placed, shifted).pvalue < ALPHA)
