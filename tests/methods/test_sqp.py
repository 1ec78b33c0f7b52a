"""`sqp` and its QP, against SciPy and the conditions of optimality."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from helpers import Spy, assert_inside, fingerprint
from scipy import optimize

import cmeta
from cmeta_ext.methods.solvers.local import quadratic_program


def random_program(rng, kind):
    """A feasible program, as the arguments of `solve` with the Hessian in place of its factor."""
    n, m = rng.integers(1, 9), rng.integers(1, 14)
    root, rows, inside = rng.normal(size=(n, n)), rng.normal(size=(m, n)), rng.uniform(-1, 1, n)
    slack = rng.random((2, m))
    if kind == "repeated rows":
        rows = rows[rng.integers(0, 1 + m // 3, m)] * rng.choice([-2, 1, 1e3], (m, 1))
    if kind == "zero rows":
        rows[::2] = 0
    if kind in ("one vertex", "repeated rows"):
        slack[1] = 0
    lower = np.where(rng.random(m) < 0.5, -np.inf, rows @ inside - slack[0])
    upper = rows @ inside + slack[1]
    if kind == "equalities":
        lower[:n] = upper[:n] = (rows @ inside)[:n]
    hessian = (root @ root.T + 0.1 * np.eye(n)) * (1e-7 if kind == "nearly linear" else 1)
    return hessian, 5 * rng.normal(size=n), rows, lower, upper, -np.ones(n), np.ones(n)


def solved(hessian, *rest):
    factor = np.ascontiguousarray(np.linalg.inv(np.linalg.cholesky(hessian)))
    return quadratic_program.solve(factor, *map(np.ascontiguousarray, rest))


@pytest.mark.parametrize(
    "kind", ["random", "repeated rows", "zero rows", "one vertex", "equalities", "nearly linear"]
)
def test_the_quadratic_program(kind):
    rng, compared = np.random.default_rng(0), 0
    for _ in range(150):
        hessian, gradient, rows, lower, upper, least, most = program = random_program(rng, kind)
        step, multipliers = solved(*program)
        rounding = 1e-9 * (1 + abs(rows).sum(axis=1))
        values = rows @ step
        assert (lower - rounding <= values).all()
        assert (values <= upper + rounding).all()
        assert abs(step).max() <= 1 + 1e-9
        assert (upper - values <= rounding)[multipliers > 0].all()
        assert (values - lower <= rounding)[multipliers < 0].all()
        # What is left of the Lagrangian's gradient must press on a bound.
        left = gradient + hessian @ step + multipliers @ rows
        assert abs(np.clip(step - left, least, most) - step).max() < 1e-6

        def model(d, hessian=hessian, gradient=gradient):
            return gradient @ d + d @ hessian @ d / 2

        finite = np.isfinite(lower)
        sides, limits = np.vstack([rows, -rows[finite]]), np.append(upper, -lower[finite])
        theirs = optimize.minimize(
            model,
            np.zeros(len(step)),
            method="SLSQP",
            bounds=np.column_stack([least, most]),
            constraints=optimize.LinearConstraint(sides, ub=limits + 1e-11),
            options={"ftol": 1e-12},
        )
        if theirs.success:
            compared += 1
            assert model(step) == pytest.approx(theirs.fun, abs=1e-4)
    assert compared > 50


def test_conflicts_are_found_as_by_linear_programming():
    rng, verdicts = np.random.default_rng(1), set()
    for _ in range(200):
        rows, upper, ones = rng.normal(size=(6, 3)), rng.normal(size=6), np.ones(3)
        ours = solved(np.eye(3), ones, rows, np.full(6, -np.inf), upper, -ones, ones)
        theirs = optimize.linprog(0 * ones, rows, upper, bounds=(-1, 1))
        assert (ours is not None) == theirs.success
        verdicts.add(theirs.success)
    assert verdicts == {True, False}


def test_an_iteration_is_differences_and_then_a_step_down_the_gradient():
    hessian, x0 = np.array([[2.0, 1, 0], [1, 3, 0], [0, 0, 1]]), np.array([1.0, 1, 1])
    spy = Spy(lambda x: x @ hessian @ x / 2)
    cmeta.minimize(spy, [(-9, 9), (-9, 9), (-9, 1)], "sqp", x0=x0, max_evals=5, seed=0)
    probes, step = spy.points[1:4] - x0, spy.points[4] - x0
    np.testing.assert_allclose(probes, np.diag([1.5e-8, 1.5e-8, -1.5e-8]), rtol=1e-6)  # inward
    gradient = hessian @ x0
    np.testing.assert_allclose(step / np.linalg.norm(step), -gradient / np.linalg.norm(gradient))


def test_each_update_is_damped_self_scaling_bfgs():
    def fun(x):
        return optimize.rosen(x) + np.sin(4 * x).sum()

    def gradient(x):
        return optimize.rosen_der(x) + 4 * np.cos(4 * x)

    optimizer = cmeta.Optimizer([(-2, 2)] * 4, "sqp", seed=0, max_evals=130)
    iterates, kinds = [], set()
    while not optimizer.done:
        batch = optimizer.ask()
        optimizer.tell([fun(x) for x in batch])
        if len(batch) == 4:  # differences, after which it updates
            state = optimizer.__getstate__()["run"]["method"]
            factor, inverse = np.split(state["hessian"]["factors"], 2)
            np.testing.assert_allclose(factor @ inverse.T, np.eye(4), atol=1e-6)
            iterates.append((state["vectors"][0], factor.T @ factor))
    for (x, b), (new_x, new_b) in pairwise(iterates[:12]):
        s, y = (new_x - x) / 2, 2 * (gradient(new_x) - gradient(x))  # in half ranges
        if is_scaled := 0 < s @ y < s @ b @ s:
            b = b * max(s @ y / (s @ b @ s), 0.3)
        if is_damped := s @ y < 0.2 * s @ b @ s:
            share = 0.8 * (s @ b @ s) / (s @ b @ s - s @ y)
            y = share * y + (1 - share) * b @ s
        expected = b + np.outer(y, y) / (s @ y) - np.outer(b @ s, b @ s) / (s @ b @ s)
        np.testing.assert_allclose(new_b, expected, atol=1e-3 * abs(expected).max())
        kinds |= {is_scaled and "scaled", is_damped and "damped"}
    assert kinds >= {"scaled", "damped"}


@pytest.mark.parametrize(("dim", "condition", "iterations"), [(8, 1e6, 22), (300, 30, 90)])
def test_it_learns_the_curvature(dim, condition, iterations):
    """Steepest descent would need about five times the condition number of iterations."""
    rng = np.random.default_rng(0)
    rotation, optimum = np.linalg.qr(rng.normal(size=(dim, dim)))[0], rng.uniform(-3, 3, dim)
    weights = np.geomspace(1, condition, dim)
    result = cmeta.minimize(
        lambda x: ((x - optimum) @ rotation) ** 2 @ weights,
        [(-5, 5)] * dim,
        "sqp",
        vectorized=True,
        max_evals=iterations * (dim + 3),
        seed=0,
    )
    assert result.fun < 1e-8


def hs71(x):
    return x[0] * x[3] * x[:3].sum() + x[2]


HS71_LIMITS = [
    optimize.NonlinearConstraint(np.prod, 25, np.inf),
    optimize.NonlinearConstraint(lambda x: x @ x, 40, 40),
]


@pytest.mark.parametrize("method", ["sqp", "auto"])
@pytest.mark.parametrize("tolerance", [1e-6, 1e-10])
def test_bounds_inequalities_and_equalities_as_scipy_solves_them(method, tolerance):
    """Problem 71 of Hock and Schittkowski."""
    shared = {"x0": [1, 5, 5, 1], "bounds": [(1, 5)] * 4, "constraints": HS71_LIMITS}
    theirs, spy = optimize.minimize(hs71, method="SLSQP", tol=1e-12, **shared), Spy(hs71)
    options = {"equality_tol": tolerance}
    ours = cmeta.minimize(spy, method=method, max_evals=150, seed=0, options=options, **shared)
    assert ours.success
    assert ours.maxcv <= tolerance
    np.testing.assert_allclose(ours.x, theirs.x, atol=1e-4)
    assert_inside(spy.points, shared["bounds"])


def test_an_equality_that_is_given_as_two_inequalities_is_approached():
    def both(x):
        return [x.sum() - 1, 1 - x.sum()]

    result = cmeta.minimize(
        lambda x: x @ x, [(-3, 3)] * 4, "sqp", constraints=both, max_evals=200, seed=0
    )
    assert result.maxcv < 1e-10


@pytest.mark.parametrize("name", ["pressure_vessel_grid", "speed_reducer", "rolling_bearing"])
def test_discrete_variables_are_relaxed_and_then_held(name):
    problem = cmeta.problems.get(name)
    solve = cmeta.minimize if problem.sense == "min" else cmeta.maximize
    found = [solve(problem, method="sqp", max_evals=2000, seed=seed).fun for seed in range(5)]
    assert np.median(found) == pytest.approx(problem.optimum, rel=1e-6)


def test_restarts_leave_a_local_minimum():
    def wells(x):
        return (x[0] ** 2 - 1) ** 2 + 0.3 * x[0] + x[1] ** 2

    result = cmeta.minimize(wells, [(-2, 2)] * 2, "sqp", x0=[1, 0.1], max_evals=400, seed=0)
    assert result.x[0] < -1


@pytest.mark.parametrize("dim", [4, 210])
def test_a_pickle_holds_the_state_among_constraints(dim):
    def limits(x):
        return np.stack([(x * x).sum(axis=-1) - dim, x[..., 0] - x[..., 1] ** 2], axis=-1)

    shared = {"bounds": [(-2, 2)] * dim, "method": "sqp", "max_evals": 25 * dim, "seed": 0}
    optimizer = cmeta.Optimizer(equalities=[1], **shared)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([x.sum() for x in points], [limits(x) for x in points])
        optimizer = pickle.loads(pickle.dumps(optimizer))
    both = optimize.NonlinearConstraint(limits, [-np.inf, 0], 0)
    assert fingerprint(optimizer.result()) == fingerprint(
        cmeta.minimize(np.sum, constraints=both, **shared)
    )
