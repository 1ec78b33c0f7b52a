"""The suites on which solvers are compared. Each maps a function and an instance to a `Case`."""

import re
import tempfile
from collections.abc import Callable, Sequence
from contextlib import chdir
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import cmeta
from bench.counting import Case


class Suite(NamedTuple):
    name: str
    dim: int  # 0 where each function has its own
    budget: int
    runs: Sequence[int]  # seeds, and in the BBOB suites the instances too

    def functions(self) -> Sequence[Any]:
        return _FUNCTIONS.get(self.name) or cmeta.problems.suites()[self.name]

    def case(self, function: Any, run: int) -> Case:
        return _BUILDERS.get(self.name, _built_in)(self, function, run)

    def for_tuning(self, runs: int | None = None) -> "Suite":
        """The same with seeds and instances that are never reported."""
        return self._replace(runs=range(21, 21 + (runs or len(self.runs))))


def _built_in(suite: Suite, name: str, run: int) -> Case:
    problem = cmeta.problems.get(name, suite.dim or None)
    sign = 1 if problem.sense == "min" else -1
    has_constraints = problem.constraints(problem.bounds[:, 0]).size > 0
    return Case(
        problem if sign == 1 else lambda points: -problem(points),
        problem.bounds,
        sign * (problem.optimum or 0.0),
        problem.constraints if has_constraints else None,
        steps=problem.steps,
    )


def _bbob(suite: Suite, number: int, run: int) -> Case:
    import ioh

    function: Any = ioh.get_problem(number, run, suite.dim)
    return Case(function, np.tile([-5.0, 5.0], (suite.dim, 1)), function.optimum.y)


@cache  # a problem must not outlive its suite
def _coco_suite(name: str, dim: int, number: int, run: int) -> Any:
    import cocoex

    cocoex.log_level("error")
    return cocoex.Suite(name, f"instances:{run}", f"dimensions:{dim} function_indices:{number}")


@cache
def _coco_optimum(name: str, dim: int, number: int, run: int) -> float:
    """COCO tells it only in an observer's log."""
    import cocoex

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        problem = _coco_suite(name, dim, number, run)[0]
        observer = cocoex.Observer("bbob", "result_folder: log")
        problem.observe_with(observer)
        problem(problem.initial_solution)
        problem.free()
        log = next(Path(folder).rglob("*.dat")).read_text()
    return float(re.findall(r"Fopt \((\S+)\)", log)[0])


def _coco(suite: Suite, number: int, run: int) -> Case:
    problem = _coco_suite(suite.name, suite.dim, number, run)[0]
    return Case(
        lambda points: [problem(x) for x in points],
        np.column_stack([problem.lower_bounds, problem.upper_bounds]),
        _coco_optimum(suite.name, suite.dim, number, run),
        problem.constraint if problem.number_of_constraints else None,
        steps=1.0 * (np.arange(suite.dim) < problem.number_of_integer_variables),
    )


def _cec2006(suite: Suite, number: int, run: int) -> Case:
    import pygmo

    definition = pygmo.cec2006(number)
    problem = pygmo.problem(definition)
    return Case(
        lambda points: [problem.fitness(x)[0] for x in points],
        np.column_stack(problem.get_bounds()),
        problem.fitness(definition.best_known())[0],
        lambda x: problem.fitness(x)[1:],
        problem.get_nec(),
    )


def _cec2011(suite: Suite, number: int, run: int) -> Case:
    import minionpy

    function = minionpy.CEC2011Functions(number)
    return Case(lambda points: function(points.tolist()), np.array(function.get_bounds(), float))


_BUILDERS: dict[str, Callable[[Suite, Any, int], Case]] = {
    "bbob": _bbob,
    "bbob-constrained": _coco,
    "bbob-mixint": _coco,
    "cec2006": _cec2006,
    "cec2011": _cec2011,
}
_FUNCTIONS: dict[str, Sequence[int]] = {
    "bbob": range(1, 25),
    "bbob-constrained": range(1, 55),
    "bbob-mixint": range(1, 25),
    # No feasible point is known for g20, and hardly a solver has found one for g22.
    "cec2006": [number for number in range(1, 25) if number not in (20, 22)],
    "cec2011": [1, 2, 5, 7, 9, 11, *range(13, 19)],
}

BBOB = Suite("bbob", 10, 20_000, range(1, 6))
BBOB_SMALL = [Suite("bbob", *size, range(1, 6)) for size in ((2, 50), (5, 200), (10, 1000))]
BBOB_CONSTRAINED = Suite("bbob-constrained", 5, 2000, range(1, 2))
BBOB_MIXINT = Suite("bbob-mixint", 10, 5000, range(1, 4))
CEC2006_SMALL = Suite("cec2006", 0, 2000, range(1, 4))
CEC2006 = Suite("cec2006", 0, 20_000, range(1, 3))
ENGINEERING_SMALL = Suite("engineering", 0, 2000, range(1, 6))
ENGINEERING = Suite("engineering", 0, 20_000, range(1, 6))
CEC2011 = Suite("cec2011", 0, 50_000, range(1, 6))
CEC2017 = Suite("cec2017", 30, 300_000, range(1, 6))
CEC2022 = Suite("cec2022", 20, 100_000, range(1, 12))
