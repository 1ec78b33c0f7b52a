"""What `cmeta bench` times: each kernel, and the same job in plain NumPy."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cmeta import kernels, problems
from cmeta._cli import bench_functions
from cmeta_ext.checks import Floats
from cmeta_ext.kernels.functions.maths import apply


class Case(NamedTuple):
    name: str
    size: str
    element: str
    elements: int
    ours: Callable[[], Any]
    plain: Callable[[], Any]
    is_random: bool = False  # otherwise both sides give the same numbers


def cases() -> Iterator[Case]:
    rng = np.random.default_rng(0)
    yield from _random_cases(rng)
    yield from _model_cases(rng)
    x = rng.uniform(0.1, 20, 4096)
    for name in ("sin", "exp", "log"):
        ours, plain = partial(apply, name, x), partial(getattr(np, name), x)
        yield Case(name, "4096", "number", x.size, ours, plain)
    for name, formula in bench_functions.formulas().items():
        problem = problems.get(name, bench_functions.DIM)
        points = rng.uniform(problem.bounds[:, 0], problem.bounds[:, 1], (256, problem.dim))
        ours, plain = partial(problem, points), partial(formula, points)
        yield Case(name, f"256 x {problem.dim}", "coordinate", points.size, ours, plain)


def _random_cases(rng: np.random.Generator) -> Iterator[Case]:
    random = kernels.Random(0)
    x, best = rng.normal(size=(30, 30)), rng.normal(size=30)
    sigma = (math.gamma(2.5) * math.sin(0.75 * math.pi) / (math.gamma(1.25) * 1.5 * 2**0.25)) ** (
        1 / 1.5
    )

    def sca_step() -> Any:  # with one sine and no coin, like the kernel
        r2, r3 = rng.random((2, 30, 30))
        return x + 1.5 * np.sin(2 * np.pi * r2) * np.abs(2 * r3 * best - x)

    def levy() -> Any:
        a, b = rng.standard_normal((2, 50, 30))
        return sigma * a / np.abs(b) ** (1 / 1.5)

    draws = partial(Case, element="number", is_random=True)
    for kind, plain in (("uniform", rng.random), ("normal", rng.standard_normal)):
        ours = partial(getattr(random, kind), 4096)
        yield draws(f"Random.{kind}", "4096", elements=4096, ours=ours, plain=partial(plain, 4096))
    ours = partial(kernels.sca_step, x, best, 1.5, random)
    yield draws("sca_step", "30 x 30", elements=900, ours=ours, plain=sca_step)
    ours = partial(kernels.levy, (50, 30), random)
    yield draws("levy", "50 x 30", elements=1500, ours=ours, plain=levy)


def _model_cases(rng: np.random.Generator) -> Iterator[Case]:
    z, values = rng.uniform(-1, 1, (30, 30)), rng.normal(size=30)
    features = kernels.chebyshev_features(z, 3)
    progress, stall = rng.random((2, 256))

    def chebyshev() -> Any:
        second = 2 * z * z - 1
        return np.stack([z, second, 2 * z * second - z], axis=2).reshape(30, 90)

    def streamed() -> Floats:
        estimator = kernels.RLSE(90, p0=1.0)
        estimator.update(features, values)
        return estimator.weights

    ours: Callable[[], Any] = partial(kernels.chebyshev_features, z, 3)
    yield Case("chebyshev_features", "30 x 30, order 3", "feature", 2700, ours, chebyshev)
    ours = partial(kernels.lse, features, values)
    yield Case(
        "lse",
        "30 x 90",
        "feature",
        2700,
        ours,
        lambda: np.linalg.lstsq(features, values, rcond=None)[0],
    )
    yield Case("RLSE", "30 x 90", "feature", 2700, streamed, partial(_rls, features, values))
    ours = partial(kernels.fuzzy_inertia, progress, stall)
    yield Case("fuzzy_inertia", "256", "weight", 256, ours, partial(_fuzzy, progress, stall))


def _rls(features: Floats, values: Floats) -> Floats:
    """The textbook update of the covariance."""
    p, w = np.eye(features.shape[1]), np.zeros(features.shape[1])
    for row, value in zip(features, values, strict=True):
        spread = p @ row
        gain = spread / (1 + row @ spread)
        w += gain * (value - row @ w)
        p -= np.outer(gain, spread)
    return w


def _fuzzy(progress: Floats, stall: Floats) -> Any:
    """The same closed form as the kernel's."""
    sets = np.arange(3)[:, None]
    first, second = (np.maximum(0, 1 - np.abs(2 * v - sets)) for v in (progress, stall))
    cuts = np.zeros((5, len(progress)))
    for i in range(3):
        cuts[i : i + 3] = np.maximum(cuts[i : i + 3], np.minimum(first[i], second))
    shared = np.minimum(np.minimum(cuts[1:], cuts[:-1]), 0.5)
    areas = np.vstack([cuts * (2 - cuts), shared * (shared - 1)])
    return 0.05 * np.array([0, 1, 2, 3, 4, 0.5, 1.5, 2.5, 3.5]) @ areas / areas.sum(axis=0)
