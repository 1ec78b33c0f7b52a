"""The one rule by which runs agree with a published cell."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import numpy as np

from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import Floats

Figures: TypeAlias = Mapping[str, Decimal]

AGREES, BETTER, WORSE, CANNOT_TELL = "agrees", "ours better", "ours worse", "cannot tell"

_STANDARD_ERRORS = 3
_HEAVY_TAIL = 2.0  # a deviation of so many mean errors comes from a few runs
_EXTREMES_WITHIN = 10.0

RULE = (
    "A cell is one method on one problem, and counts once. It agrees if our mean error is within "
    "three standard errors of the published one on a log scale, allowing for the printed digits. "
    "The standard error comes from the published deviation alone, so our own spread buys nothing. "
    "Where only extremes are printed, our median must lie between them, and each of our extremes "
    "within a factor of ten of theirs. Errors below 1e-8 count as equal. Only feasible runs count, "
    "and if they are the fewer, ours is worse.",
    "A cell that our runs do not contradict cannot tell if another method's published result would "
    "match it too, or the optimum itself, or runs that all miss a target. Nor can it tell if a few "
    "runs set its mean, or if it has no measure of spread.",
)


class Verdict(NamedTuple):
    word: str
    is_within_two: bool | None
    """Whether the mean errors are, allowing for the printed digits. None without a mean."""


def rounding(figure: Decimal) -> float:
    """Half a unit of the last printed digit. A printed zero is exact."""
    return 0.5 * 10.0 ** int(figure.as_tuple().exponent) if figure else 0.0


def judge(
    values: Floats,
    figures: Figures,
    runs: int,
    optimum: float,
    sign: int = 1,
    cap: int | None = None,
    rivals: Iterable[Figures] = (),
) -> Verdict:
    """`values` are our runs, and `figures` the statistics of the paper's `runs` runs.

    `cap` is the value that every failed run gets, if there is one. `rivals` are what the paper
    prints for other methods on the same problem.
    """
    verdict = _match(values, figures, runs, optimum, sign, cap)
    if verdict.word == AGREES and any(
        _match(_as_runs(rival, len(values)), figures, runs, optimum, sign, cap).word == AGREES
        for rival in rivals
    ):
        return verdict._replace(word=CANNOT_TELL)
    return verdict


def has_result(figures: Figures) -> bool:
    return "mean" in figures or {"min", "max"} <= set(figures)


def _as_runs(figures: Figures, count: int) -> Floats:
    """Runs with the published mean, or else with the published extremes."""
    if "mean" in figures:
        return np.full(count, float(figures["mean"]))
    return np.array([float(figures[name]) for name in ("min", "max") if has_result(figures)])


def _match(
    values: Floats, figures: Figures, runs: int, optimum: float, sign: int, cap: int | None
) -> Verdict:
    if not len(values):
        return Verdict(WORSE, False)
    errors = np.maximum(sign * (values - optimum), SOLVED)

    def interval(name: str) -> tuple[float, float]:
        error, digit = sign * (float(figures[name]) - optimum), rounding(figures[name])
        return error - digit, error + digit

    if "mean" not in figures:
        return Verdict(_by_extremes(errors, *sorted(map(interval, ("min", "max")))), None)
    low, high = interval("mean")
    if high < -SOLVED:  # no feasible run can beat the optimum
        return Verdict(WORSE, False)
    mean = float((errors / len(errors)).sum())  # a plain sum may overflow
    is_within_two = _side(mean, low, high, 2.0) == AGREES
    deviation = _deviation(figures)
    if deviation is None:
        word = _side(mean, low, high, 2.0)
        return Verdict(CANNOT_TELL if word == AGREES else word, is_within_two)

    spread = deviation / max(high, SOLVED)
    variance = min(spread, math.sqrt(runs)) ** 2 * (1 / runs + 1 / len(errors))
    factor = math.exp(_STANDARD_ERRORS * math.sqrt(math.log1p(variance)))
    if spread > _HEAVY_TAIL:  # such a mean says only that most runs did better
        is_worse = _side(float(np.median(errors)), low, high, factor) == WORSE
        return Verdict(WORSE if is_worse else CANNOT_TELL, is_within_two)
    word = _side(mean, low, high, factor)
    is_trivial = low / factor <= SOLVED or (cap is not None and high * factor >= cap)
    return Verdict(CANNOT_TELL if word == AGREES and is_trivial else word, is_within_two)


def _side(error: float, low: float, high: float, factor: float = 1.0) -> str:
    """Where an error lies, against an interval that is widened by a factor each way."""
    if error > max(high * factor, SOLVED) * (1 + 1e-12):  # a mean of equal errors is rounded
        return WORSE
    return BETTER if error < low / factor else AGREES


def _deviation(figures: Figures) -> float | None:
    if "std" in figures:
        return float(figures["std"])
    if {"min", "max"} <= set(figures):  # 30 normal runs span about four deviations
        return float(figures["max"] - figures["min"]) / 4
    return None


def _by_extremes(errors: Floats, best: tuple[float, float], worst: tuple[float, float]) -> str:
    word = _side(float(np.median(errors)), best[0], worst[1])
    if word != AGREES:
        return word
    # The extremes of a few runs vary too much for a miss to be a disagreement.
    are_close = all(
        _side(float(ours), *theirs, _EXTREMES_WITHIN) == AGREES
        for ours, theirs in ((errors.min(), best), (errors.max(), worst))
    )
    return AGREES if are_close and worst[0] / _EXTREMES_WITHIN > SOLVED else CANNOT_TELL


def impossibility(figures: Figures, sign: int, runs: int | None) -> str | None:
    """Why these cannot be the statistics of the runs, if so."""
    if figures.get("mean") == 65535 and figures.get("std") == 0:
        return "65535 is probably infinity, as MATLAB writes it to a spreadsheet"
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
