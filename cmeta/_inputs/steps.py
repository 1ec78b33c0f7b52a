"""Reads `integrality` and `steps`."""

from typing import Any

import numpy as np

from cmeta_ext.checks import Floats, as_floats, shown


def as_steps(integrality: Any, steps: Any, dim: int) -> Floats:
    """The step of each variable: 1 for a whole number, and 0 if it is continuous."""
    if integrality is None and steps is None:
        return np.zeros(dim)
    whole = _per_variable("integrality", integrality, dim)
    if not np.isin(whole, (0, 1)).all():
        raise ValueError(
            f"integrality must be True or False for each variable, not {shown(integrality)}"
        )
    sizes = _per_variable("steps", steps, dim)
    for j in np.flatnonzero(~(np.isfinite(sizes) & (sizes >= 0))):
        raise ValueError(
            f"steps[{j}] is {sizes[j]}; a step is positive, or 0 for a continuous variable"
        )
    for j in np.flatnonzero((whole == 1) & (sizes != np.round(sizes))):
        raise ValueError(f"variable {j} is an integer, so its step must be whole, not {sizes[j]}")
    return np.maximum(sizes, whole)


def _per_variable(name: str, given: Any, dim: int) -> Floats:
    values = as_floats(name, 0 if given is None else given)
    if values.shape not in ((), (1,), (dim,)):
        raise ValueError(
            f"{name} must have {dim} entries, one for each variable, not shape {values.shape}"
        )
    return np.broadcast_to(values, dim)
