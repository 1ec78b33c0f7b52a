"""Reads the box, and the points that must lie in it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cmeta_ext.checks import Floats, as_floats, shown
from cmeta_ext.engine.search import first_wrong_pair, plain_pairs

_WANTED = "one (low, high) pair for each variable"


def as_bounds(bounds: Any, dim: int | None = None) -> Floats:
    """A new (D, 2) array. SciPy's Bounds with scalar ends is repeated `dim` times."""
    if bounds is None:
        raise TypeError(f"bounds are required: {_WANTED}, such as [(-5, 5)] * 10")
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub)))
        if dim and len(bounds) == 1:
            bounds = np.repeat(bounds, dim, axis=0)
    elif isinstance(bounds, Iterator):
        bounds = list(bounds)

    box = _as_pairs(bounds)
    if (j := first_wrong_pair(box)) is not None:
        raise ValueError(
            f"bounds[{j}] is {tuple(box[j].tolist())}: variable {j} needs finite bounds "
            "with low <= high"
        )
    return box.copy()


def _as_pairs(bounds: Any) -> Floats:
    if (box := plain_pairs(bounds)) is not None:
        return box
    try:
        box = as_floats("bounds", bounds)
    except (TypeError, ValueError) as error:
        for j, pair in enumerate(bounds if isinstance(bounds, list | tuple | np.ndarray) else ()):
            if not _is_pair(pair):
                raise type(error)(
                    f"bounds[{j}] is {shown(pair)}: variable {j} needs a (low, high) pair of "
                    "finite numbers"
                ) from None
        raise TypeError(f"bounds must be {_WANTED}, not {shown(bounds)}") from None
    if box.size == 0:
        raise ValueError(f"bounds is empty; give {_WANTED}")
    if box.ndim != 2 or box.shape[1] != 2:
        advice = ""
        if box.shape == (2,):
            advice = f"; for the same range in D variables write [{tuple(box.tolist())}] * D"
        elif box.ndim == 2 and len(box) == 2:
            advice = "; if these are all the lows and then all the highs, transpose them"
        raise ValueError(f"bounds must be {_WANTED}, shape (D, 2), not shape {box.shape}{advice}")
    return box


def _is_pair(pair: object) -> bool:
    try:
        return as_floats("a pair", pair).shape == (2,)
    except (TypeError, ValueError):
        return False


def as_points_in(name: str, points: Any, box: Floats) -> Floats:
    """A new (n, D) array from one point or rows of points, all inside the box."""
    given = as_floats(name, points)
    rows = np.array(given, ndmin=2)
    if rows.ndim != 2 or rows.shape[1] != len(box):
        raise ValueError(
            f"{name} must have {len(box)} numbers in a point, one for each variable, "
            f"but has shape {given.shape}"
        )
    outside = ~((box[:, 0] <= rows) & (rows <= box[:, 1]))
    if outside.any():
        i, j = np.argwhere(outside)[0]
        index = f"{i}, {j}" if given.ndim == 2 else j
        raise ValueError(
            f"{name}[{index}] is {rows[i, j]}, outside the bounds {tuple(box[j].tolist())} "
            f"of variable {j}"
        )
    return rows
