"""The one rule by which our runs agree with a published cell."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from cmeta import stats
from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import Floats

AGREES, BETTER, WORSE = "agrees", "ours better", "ours worse"

RULE = (
    "A cell is one method on one problem. It agrees if the two means differ by at most three "
    "standard errors of their difference, plus half a unit of the last printed digit. Where a "
    "paper prints only the extremes, our median must lie between them. Two results within 1e-8 "
    "of the optimum agree in any case. Only feasible runs count, and if they are the fewer, ours "
    "is worse. With heavy-tailed runs the standard error is about as large as the mean and the "
    "rule is lenient, so the tables also count the cells whose errors are within a factor of two."
)


class Verdict(NamedTuple):
    word: str
    is_within_two: bool | None
    """Whether the mean errors are, allowing for the printed digits. None without a mean."""


def rounding(figure: Decimal) -> float:
    """Half a unit of the last printed digit. A printed zero is exact."""
    return 0.5 * 10.0 ** int(figure.as_tuple().exponent) if figure else 0.0


def judge(
    values: Floats, figures: Mapping[str, Decimal], runs: int, optimum: float, sign: int = 1
) -> Verdict:
    """`values` are our runs, and `figures` the statistics of the paper's `runs` runs.

    A deviation that is not printed is taken to be ours.
    """
    if not len(values):
        return Verdict(WORSE, False)
    ours = stats.summarize(values)
    if "mean" in figures:
        theirs, digit, centre = float(figures["mean"]), rounding(figures["mean"]), ours.mean
        spread = float(figures.get("std", ours.std))
        error = math.hypot(ours.std / math.sqrt(ours.count), spread / math.sqrt(runs))
        low, high = theirs - 3 * error - digit, theirs + 3 * error + digit
        ends = [theirs]
        gap, our_gap = abs(theirs - optimum), max(abs(centre - optimum), SOLVED)
        is_within_two = (gap - digit) / 2 <= our_gap <= 2 * max(gap + digit, SOLVED)
    else:
        ends, centre, is_within_two = (
            [float(figures["min"]), float(figures["max"])],
            ours.median,
            None,
        )
        low, high = ends[0] - rounding(figures["min"]), ends[1] + rounding(figures["max"])
    if low <= centre <= high or (np.abs(np.array([centre, *ends]) - optimum) < SOLVED).all():
        return Verdict(AGREES, is_within_two)
    return Verdict(BETTER if (centre < low) == (sign == 1) else WORSE, is_within_two)


def impossibility(figures: Mapping[str, Decimal], sign: int, runs: int | None) -> str | None:
    """Why these cannot be the statistics of the runs, if so."""
    if figures.get("mean") == 65535 and figures.get("std") == 0:
        return "65535 is what MATLAB writes to a spreadsheet for infinity"
    if not {"best", "worst", "mean", "std"} <= set(figures):
        return None
    best, worst, mean = (sign * float(figures[name]) for name in ("best", "worst", "mean"))
    margin = rounding(figures["mean"]) + rounding(figures["worst"])
    if not best - margin <= mean <= worst + margin:
        return "the mean is not between the best and the worst"
    # Bhatia and Davis bound the variance from above, and Samuelson from below.
    std, digit = float(figures["std"]), rounding(figures["std"])
    if (std - digit) ** 2 > 2 * (worst - mean + margin) * (mean - best + margin):
        return "the deviation is too large for the range"
    if runs and worst - mean - margin > (std + digit) * math.sqrt(runs - 1):
        return "the deviation is too small for the worst run"
    return None
