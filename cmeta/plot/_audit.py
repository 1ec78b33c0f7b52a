"""The plot of audits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from cmeta._results.audit import FUNCTIONS, Audit
from cmeta.plot import _style
from cmeta.plot._scale import drawable, fit_scale
from cmeta.problems._cec_tables import SOLVED
from cmeta_ext.checks import as_choice, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKS = {  # a larger one shows around a smaller one at the same place
    "centre": ("o", 10, "white"),
    "diagonal": ("D", 5.5, "#e69f00"),
    "shifted": ("x", 7, _style.INK),
}


def audit(
    audits: Audit | Iterable[Audit], function: str = "sphere", *, ax: Axes | None = None
) -> Axes:
    """Each method's median error for the three places of the optimum, beside random search.

    A method with no bias has its marks together. Errors below 1e-8 are drawn as 0.
    """
    rows = list(audits) if isinstance(audits, Iterable) else [audits]
    if not rows or not all(isinstance(row, Audit) for row in rows):
        raise TypeError(f"expected what cmeta.audit returns, or a list of it, not {shown(audits)}")
    as_choice("function", function, FUNCTIONS)
    medians = drawable([[np.median(row.errors[function][p]) for p in _MARKS] for row in rows])
    medians[medians < SOLVED] = 0
    baseline = float(np.median(rows[0].random_search[function]))

    ax = _style.axes(ax, height=max(2.2, 1.2 + 0.25 * len(rows)))
    fit_scale(ax, "x", np.append(medians, baseline))
    places = np.arange(len(rows))
    ax.hlines(places, medians.min(axis=1), medians.max(axis=1), color="#999999", linewidth=1.2)
    marks = [
        ax.plot(column, places, marker, ms=size, mfc=fill, mec=_style.INK, linestyle="")[0]
        for column, (marker, size, fill) in zip(medians.T, _MARKS.values(), strict=True)
    ]
    line = ax.axvline(baseline, color=_style.INK, linestyle="--", linewidth=1)
    names = ["optimum at the centre", "on the diagonal", "anywhere", "random search"]
    _style.legend(ax, [*marks, line], names)
    _style.name_rows(ax, [row.method + (" (biased)" if row.biased else "") for row in rows])
    return _style.finish(ax, function, "median error", "")
