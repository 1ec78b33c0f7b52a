"""One function of each family in plain NumPy, for `cmeta bench`. Points are rows."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from cmeta.problems._cec import organisers_data

DIM = 30


def _rastrigin(z: Any) -> Any:
    return (z * z - 10 * np.cos(2 * np.pi * z) + 10).sum(axis=1)


def _rosenbrock(z: Any) -> Any:
    return (100 * (z[:, 1:] - z[:, :-1] ** 2) ** 2 + (z[:, :-1] - 1) ** 2).sum(axis=1)


def _ackley(z: Any) -> Any:
    funnel = np.exp(-0.2 * np.sqrt((z * z).mean(axis=1)))
    return 20 + math.e - 20 * funnel - np.exp(np.cos(2 * np.pi * z).mean(axis=1))


def _elliptic(z: Any) -> Any:
    return (z * z) @ np.logspace(0, 6, z.shape[1])


def _weierstrass(z: Any) -> Any:
    return sum(0.5**k * (1 - np.cos(2 * np.pi * 3.0**k * z)).sum(axis=1) for k in range(21))


def _simple(number: int, scale: float, basic: Callable[[Any], Any]) -> Callable[[Any], Any]:
    (origin,), (matrix,) = organisers_data("cec2014", number, DIM)
    return lambda x: basic((x - origin) @ (scale * matrix.T)) + 100 * number


def _hybrid(origins: Any, matrices: Any, x: Any) -> Any:
    first, second, third = np.split((x - origins[0]) @ matrices[0].T, [6, 18], axis=1)
    t = first @ (np.arange(1, 7) / 2)
    zakharov = (first * first).sum(axis=1) + t**2 + t**4
    return zakharov + _rosenbrock(0.02048 * second + 1) + _rastrigin(0.0512 * third) + 1100


def _composition(origins: Any, matrices: Any, x: Any) -> Any:
    d = x - origins[:, None]
    z = d @ matrices.transpose(0, 2, 1)
    parts = _rosenbrock(0.02048 * z[0] + 1), 1e-6 * _elliptic(z[1]), _rastrigin(0.0512 * z[2])
    distances = (d * d).sum(axis=2).T
    weights = np.exp(-distances / (2 * DIM * np.array([100, 400, 900]))) / np.sqrt(distances)
    values = np.column_stack(parts) + np.array([0, 100, 200])
    return (weights * values).sum(axis=1) / weights.sum(axis=1) + 2100


def formulas() -> dict[str, Callable[[Any], Any]]:
    return {
        "sphere": lambda x: np.einsum("ij,ij->i", x, x),
        "rosenbrock": _rosenbrock,
        "rastrigin": _rastrigin,
        "ackley": _ackley,
        "cec2014_f1": _simple(1, 1.0, _elliptic),
        "cec2014_f6": _simple(6, 0.005, _weierstrass),
        "cec2014_f9": _simple(9, 0.0512, _rastrigin),
        "cec2017_f11": partial(_hybrid, *organisers_data("cec2017", 11, DIM)),
        "cec2017_f21": partial(_composition, *organisers_data("cec2017", 21, DIM)),
    }
