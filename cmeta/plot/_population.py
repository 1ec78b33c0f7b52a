"""Plots of a run's population. They need ``history="generations"`` or ``"positions"``.

Each takes one `Result` or `RunRecord`, a list of results, or a dict from labels to either.
"""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Any

import numpy as np

from cmeta.plot import _style
from cmeta.plot._scale import drawable, fit_scale
from cmeta_ext.checks import Floats, as_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _series(results: Any, field: str) -> dict[str, Floats]:
    runs = _style.labelled_results(results)
    return {label: _style.recorded(label, run, field) for label, run in runs.items()}


def _draw(series: dict[str, Floats], ylabel: str, ax: Axes | None, is_wide: bool = False) -> Axes:
    ax = _style.axes(ax)
    if is_wide:
        fit_scale(ax, "y", np.concatenate(list(series.values())))
    lines = []
    for index, (label, values) in enumerate(series.items()):
        style = _style.line_style(index, len(series))
        # Along a jagged line, markers at equal distances would crowd.
        stride = max(1, len(values) // 8)
        style["markevery"] = (stride * index // len(series), stride)
        lines += ax.plot(drawable(values), label=label, **style)
    _style.legend(ax, lines, list(series))
    return _style.finish(ax, "", "generation", ylabel)


def trajectory(results: Any, variable: int = 0, *, ax: Axes | None = None) -> Axes:
    """One coordinate of the first member."""
    paths = _series(results, "path")
    variable = as_count("variable", variable, 0, min(path.shape[1] for path in paths.values()) - 1)
    series = {label: path[:, variable] for label, path in paths.items()}
    return _draw(series, f"x[{variable}] of the first member", ax)


def mean_fitness(results: Any, *, ax: Axes | None = None) -> Axes:
    """The mean of the population's values."""
    return _draw(_series(results, "mean"), "mean value of the population", ax, is_wide=True)


def diversity(results: Any, *, ax: Axes | None = None) -> Axes:
    """The mean distance of a coordinate from its median in the population."""
    return _draw(_series(results, "diversity"), "diversity", ax)


def balance(result: Any, *, ax: Axes | None = None) -> Axes:
    """Exploration against exploitation in one run, in percent.

    The third curve counts up in a generation that mostly explores and down in any other,
    never below 0, as a share of all generations.
    """
    (label, exploration), *others = _series(result, "exploration").items()
    if others:
        raise ValueError("balance shows one run; draw each into axes of its own")
    steps = np.where(exploration >= 0.5, 1, -1).tolist()
    lead = np.array([*accumulate(steps, lambda total, step: max(total + step, 0), initial=0)][1:])
    mean = 100 * exploration.mean()
    series = {
        f"exploration, mean {mean:.1f}": 100 * exploration,
        f"exploitation, mean {100 - mean:.1f}": 100 - 100 * exploration,
        "lead of exploration": 100 * lead / len(lead),
    }
    return _style.finish(_draw(series, "", ax), label, "generation", "percent")
