"""Expected running time, and the scores of the CEC competitions."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rankdata

from cmeta.problems._cec_tables import SOLVED
from cmeta.stats._samples import as_sample
from cmeta_ext.checks import Floats, shown

CEC2017_WEIGHTS = {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}


def expected_running_time(evals: ArrayLike, reached: ArrayLike) -> float:
    """The evaluations of all runs, over the number that reached the target; inf if none did."""
    evals, reached = as_sample("evals", evals), as_sample("reached", reached)
    if evals.shape != reached.shape or not np.isin(reached, (0, 1)).all():
        raise ValueError(f"reached must be True or False for each of the {len(evals)} runs")
    return float(evals.sum() / reached.sum()) if reached.any() else math.inf


def cec2017_score(mean_errors: Mapping[int, ArrayLike]) -> Floats:
    """Each method's score out of 100: half for its errors, and half for its ranks.

    `mean_errors` maps a dimension (10, 30, 50 or 100) to a table of functions by methods.
    """
    if not (isinstance(mean_errors, Mapping) and mean_errors.keys() & CEC2017_WEIGHTS):
        raise ValueError(
            f"mean_errors must map 10, 30, 50 or 100 variables to tables, not {shown(mean_errors)}"
        )
    error_sums, rank_sums = [], []
    for dim, given in mean_errors.items():
        if dim not in CEC2017_WEIGHTS:
            raise ValueError(f"the score has no weight for {shown(dim)} variables")
        table = as_sample(f"mean_errors[{dim}]", given, ndim=2)
        table = np.where(table < SOLVED, 0.0, table)
        error_sums.append(CEC2017_WEIGHTS[dim] * (table / 1024).sum(axis=0))  # cannot overflow
        rank_sums.append(CEC2017_WEIGHTS[dim] * rankdata(table, axis=1).sum(axis=0))
    if len({len(sums) for sums in error_sums}) > 1:
        raise ValueError("every table of mean_errors needs the same methods as its columns")
    return 50 * _share_of_best(np.sum(error_sums, 0)) + 50 * _share_of_best(np.sum(rank_sums, 0))


def _share_of_best(sums: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.where(sums == sums.min(), 1.0, sums.min() / sums)


def cec2022_score(errors: ArrayLike, evals: ArrayLike) -> Floats:
    """Each method's score: how many runs of the others its runs beat. Higher is better.

    Both arrays are functions by methods by runs. Runs with an error of at most 1e-8
    come first, ordered by the `evals` that they needed for it.
    """
    errors, evals = as_sample("errors", errors, ndim=3), as_sample("evals", evals, ndim=3)
    if errors.shape != evals.shape:
        raise ValueError(f"errors has shape {errors.shape}, but evals has {evals.shape}")
    functions, _, runs = errors.shape
    merit = np.where(errors <= SOLVED, 1 / (1 + np.abs(evals)), -errors)
    ranks = rankdata(merit.reshape(functions, -1), axis=1).reshape(errors.shape)
    scores: Floats = (ranks.sum(axis=2) - runs * (runs + 1) / 2).sum(axis=0)
    return scores
