"""The row of outputs: the constraints' signed values, as a method in Python sees them."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from helpers import BOX, fingerprint, sphere
from scipy.optimize import LinearConstraint, NonlinearConstraint

import cmeta


def checker(expected):
    """A method that compares every row that it can reach with those that its points must have."""

    class Checker(cmeta.Method):
        needs_outputs = True
        options = {"population": 5}  # noqa: RUF012

        def start(self):
            self.first_points, self.first_costs = self.positions.copy(), self.costs.copy()

        def propose(self):
            for points, costs in (
                (self.positions, self.costs),
                (self.best, self.best_cost),
                (self.first_points[[1, 0, 4]], self.first_costs[[1, 0]].join(self.first_costs[4])),
            ):
                np.testing.assert_array_equal(
                    costs.outputs, np.apply_along_axis(expected, -1, points)
                )
            return self.positions + self.rng.normal(size=self.positions.shape)

    return Checker


@pytest.mark.parametrize("workers", [1, map, "threads"])
@pytest.mark.parametrize("vectorized", [False, True])
def test_each_form_of_constraint_gives_its_signed_values(workers, vectorized):
    constraints = [
        lambda x: np.arange(9) - x[0],
        {"type": "ineq", "fun": lambda x: x[1]},
        NonlinearConstraint(lambda x: x[:3], [-1, 2, -np.inf], [1, 2, np.inf]),
        LinearConstraint([[0, 0, 0, 1]], ub=3),
    ]

    def expected(x):
        return [*(np.arange(9) - x[0]), -x[1], -1 - x[0], x[0] - 1, x[1] - 2, x[3] - 3]

    with ThreadPoolExecutor(2) as threads:
        result = cmeta.minimize(
            lambda x: (x * x).sum(axis=-1),
            BOX,
            checker(expected),
            constraints=constraints,
            vectorized=vectorized,
            workers=threads if workers == "threads" else workers,
            max_iter=6,
        )
    assert result.nit == 6


def test_a_designs_own_constraints_come_first():
    spring = cmeta.problems.get("spring")
    method = checker(lambda x: [*spring.constraints(x), x[0] - 1])
    assert (
        cmeta.minimize(spring, method=method, constraints=lambda x: x[0] - 1, max_iter=3).nit == 3
    )


def test_without_constraints_the_rows_are_empty():
    assert cmeta.minimize(sphere, BOX, checker(lambda x: x[:0]), max_iter=3).nit == 3


def test_rows_are_told_and_saved():
    def limits(x):
        return x[..., :2] - 1

    method = checker(limits)
    optimizer = cmeta.Optimizer(BOX, method, max_iter=5, seed=0)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer.tell([sphere(x) for x in points], limits(points))
        optimizer.__setstate__(optimizer.__getstate__())
    whole = cmeta.minimize(sphere, BOX, method, constraints=limits, max_iter=5, seed=0)
    assert fingerprint(optimizer.result()) == fingerprint(whole)


def test_a_row_of_another_length_is_nan():
    def limits(x):
        return x[:2] if x[0] < 0 else x[:1]

    def expected(x):
        return x[:2] if x[0] < 0 else np.full(2, np.nan)

    x0 = [[1, 0, 0, 0], [-1, 0, 0, 0]]
    assert cmeta.minimize(sphere, BOX, checker(expected), x0=x0, constraints=limits, max_iter=9).nit


def test_constraints_that_return_any_number_of_values(method):
    def violated(x):
        return (1 - x)[x < 1]

    shared = {"constraints": violated, "max_evals": 500, "seed": 0}
    results = [cmeta.minimize(sphere, BOX, method, workers=w, **shared) for w in (1, map)]
    assert fingerprint(results[0]) == fingerprint(results[1])


@pytest.mark.parametrize("name", ["sqp", "auto"])
def test_a_checkpoint_in_the_middle_of_a_batch(name, tmp_path):
    calls = iter(range(1, 10**6))

    def fails(x):
        if next(calls) % 7 == 0:
            raise KeyboardInterrupt
        return x[:3] + 1

    shared = {"fun": sphere, "bounds": BOX, "method": name, "max_evals": 80, "seed": 0}
    result = None
    while result is None:
        with suppress(KeyboardInterrupt):
            result = cmeta.minimize(constraints=fails, checkpoint=tmp_path / "run", **shared)
    assert fingerprint(result) == fingerprint(
        cmeta.minimize(constraints=lambda x: x[:3] + 1, **shared)
    )


def test_a_method_that_does_not_ask_has_none():
    class Curious(cmeta.Method):
        def propose(self):
            return self.costs.outputs

    with pytest.raises(AttributeError, match="needs_outputs"):
        cmeta.minimize(sphere, BOX, Curious, constraints=lambda x: x)
    assert b"outputs" not in pickle.dumps(cmeta.Optimizer(BOX, "lshade"))
