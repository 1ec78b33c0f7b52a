"""The 33 classic test functions, with any box and shift."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from cmeta._inputs.bounds import as_bounds, as_points_in
from cmeta.problems._formulas import term
from cmeta.problems._problem import Problem
from cmeta.problems._shifts import seeded_uniform
from cmeta_ext.checks import Floats, as_seed, shown
from cmeta_ext.memory import require_memory
from cmeta_ext.problems.function import Function
from cmeta_ext.problems.plans import Component

DEFAULT_DIM = 30
_BYTES_PER_VARIABLE = 512  # the plan, and one call's scratch space
_SCHWEFEL_LIMIT = 500  # beyond it, schwefel_2_26 falls below its usual minimum


@dataclass(frozen=True)
class Classic:
    low: float
    high: float
    x_opt: float | tuple[float, float] = 0.0
    optimum_per_variable: float = 0.0
    min_dim: int = 1
    is_planar: bool = False  # defined for two variables only


def _planar(x_opt: float | tuple[float, float] = 0.0) -> Classic:
    return Classic(-50, 50, x_opt, is_planar=True)


FUNCTIONS = {
    "sphere": Classic(-100, 100),
    "schwefel_2_22": Classic(-10, 10),
    "schwefel_1_2": Classic(-100, 100),
    "schwefel_2_21": Classic(-100, 100),
    "rosenbrock": Classic(-30, 30, 1.0, min_dim=2),
    "step": Classic(-500, 500),
    "step_smooth": Classic(-100, 100, -0.5),
    "quartic": Classic(-1.28, 1.28),
    "quartic_noise": Classic(-1.28, 1.28),
    "schwefel_2_26": Classic(-500, 500, 420.968746359982, -418.9828872724337),
    "rastrigin": Classic(-5.12, 5.12),
    "rastrigin_noncontinuous": Classic(-5.12, 5.12),
    "ackley": Classic(-32, 32),
    "griewank": Classic(-600, 600),
    "penalized_1": Classic(-50, 50, -1.0),
    "penalized_2": Classic(-50, 50, 1.0),
    "elliptic": Classic(-100, 100, min_dim=2),
    "sum_squares": Classic(-10, 10),
    "sum_of_powers": Classic(-10, 10),
    "chung_reynolds": Classic(-10, 10),
    "schumer_steiglitz": Classic(-10, 10),
    "csendes": Classic(-1, 1),
    "pathological": Classic(-100, 100, min_dim=2),
    "xin_she_yang_2": Classic(-math.tau, math.tau),
    "brown": Classic(-1, 4, min_dim=2),
    "bohachevsky_1": _planar(),
    "bohachevsky_2": _planar(),
    "bohachevsky_3": _planar(),
    "booth": _planar((1.0, 3.0)),
    "cube": _planar(1.0),
    "levy_13": _planar(1.0),
    "matyas": _planar(),
    "three_hump_camel": _planar(),
}


def build(
    name: str, function: str, dim: int | None, bounds: Any, shift: Any, noise_seed: Any
) -> Problem:
    """The classic `function` as a problem called `name`."""
    classic = FUNCTIONS[function]
    box = _box(name, classic, dim, (classic.low, classic.high) if bounds is None else bounds)
    dim = len(box)
    usual_x_opt = np.full(dim, classic.x_opt, dtype=float)
    recipe: dict[str, Any] = {"bounds": box}

    if shift is None:
        x_opt = usual_x_opt
        component = Component([term(function, 0, dim)])
        is_known = bool(((box[:, 0] <= x_opt) & (x_opt <= box[:, 1])).all())
        if function == "schwefel_2_26" and np.abs(box).max() > _SCHWEFEL_LIMIT:
            is_known = False
    else:
        x_opt = recipe["shift"] = _shift(shift, box)
        formula = "schwefel_2_26_wrapped" if function == "schwefel_2_26" else function
        component = Component([term(formula, 0, dim)], x_opt, offset=usual_x_opt.tolist())
        is_known = True

    noise_key = None
    if function == "quartic_noise":
        seed = recipe["noise_seed"] = as_seed(0 if noise_seed is None else noise_seed, "noise_seed")
        noise_key = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])
    elif noise_seed is not None:
        raise ValueError(f"{name} has no noise, so leave out noise_seed; quartic_noise takes it")

    compiled = Function(dim, [component], noise_key=noise_key)
    optimum = classic.optimum_per_variable * dim if is_known else None
    return Problem(name, compiled, box, optimum, x_opt if is_known else None, recipe)


def has_own_size(bounds: Any) -> bool:
    """Whether `bounds` lists the variables, rather than giving one range for all."""
    ends = (bounds.lb, bounds.ub) if hasattr(bounds, "lb") else bounds
    is_pair = hasattr(ends, "__len__") and len(ends) == 2
    return not (is_pair and all(np.size(end) == 1 for end in ends))


def _box(name: str, classic: Classic, dim: int | None, bounds: Any) -> Floats:
    if has_own_size(bounds):
        box = as_bounds(bounds)
        if dim not in (None, len(box)):
            raise ValueError(f"bounds has {len(box)} variables, but dim is {dim}")
    else:
        dim = dim or (2 if classic.is_planar else DEFAULT_DIM)
        require_memory(_BYTES_PER_VARIABLE * dim, f"dim={dim}", "use fewer variables")
        box = np.repeat(as_bounds(bounds if hasattr(bounds, "lb") else [bounds]), dim, axis=0)
    if classic.is_planar and len(box) != 2:
        raise ValueError(f"{name} is defined for dim 2 only, not {len(box)}")
    if len(box) < classic.min_dim:
        raise ValueError(f"{name} needs a dim of at least {classic.min_dim}, not {len(box)}")
    return box


def _shift(shift: Any, box: Floats) -> Floats:
    if isinstance(shift, numbers.Integral):
        shares = seeded_uniform(as_seed(shift, "shift"), 0.1, 0.9, len(box))
        return np.clip((1 - shares) * box[:, 0] + shares * box[:, 1], box[:, 0], box[:, 1])
    points = as_points_in("shift", shift, box) if np.iterable(shift) else box[:0]
    if len(points) != 1:
        raise ValueError(
            f"shift must be one point of {len(box)} numbers, or an int that seeds one, "
            f"not {shown(shift)}"
        )
    return np.array(points[0])
