"""Kinds of problem on which a default solver has failed its users."""

import numpy as np
import pytest

import cmeta
from cmeta.problems import get

SEEDS = range(8)


def results(fun, bounds, **arguments):
    return [cmeta.minimize(fun, bounds, seed=seed, **arguments) for seed in SEEDS]


@pytest.mark.parametrize("undefined", [np.nan, np.inf])
@pytest.mark.parametrize(
    ("shape", "limit"),
    [(lambda d: d @ d, 1e-8), (lambda d: abs(d).max() ** 2, 1e-5)],
    ids=["smooth", "kinked"],
)
def test_an_objective_that_is_undefined_where_a_constraint_is_violated(shape, limit, undefined):
    def fun(x):
        return shape(x - 0.05) if x.sum() <= 1 else undefined

    found = results(fun, [(0, 1)] * 10, constraints=lambda x: x.sum() - 1, max_evals=5000)
    assert max(result.fun for result in found) < limit


def test_an_optimum_on_the_edge_of_where_the_objective_is_defined():
    def fun(x):
        return ((x - 0.5) ** 2).sum() if x.sum() <= 1 else np.nan

    found = results(fun, [(0, 1)] * 10, constraints=lambda x: x.sum() - 1, max_evals=2000)
    assert max(result.fun for result in found) == pytest.approx(1.6, abs=1e-7)


def test_points_without_a_value_are_ordered_by_their_violation(method):
    seen = []

    def far(x):
        seen.append(x.sum() + 1)
        return seen[-1]

    result = cmeta.minimize(
        lambda x: np.nan, [(0, 1)] * 3, method, constraints=far, max_evals=200, seed=0
    )
    assert result.maxcv == pytest.approx(min(seen), rel=1e-9)


@pytest.mark.parametrize(
    ("shape", "budget"),
    [(lambda d: d @ d + d[0] * d[1], 1000), (lambda d: 2 * abs(d).max() ** 2 + d @ d, 2000)],
    ids=["smooth", "kinked"],
)
def test_a_guess_in_a_small_basin_on_a_plateau(shape, budget):
    optimum = np.array([20, -30, 40, 10])
    x0 = optimum + np.array([1, 1, -1, 2])
    found = results(
        lambda x: min(shape(x - optimum), 25), [(-500, 500)] * 4, x0=x0, max_evals=budget
    )
    assert max(result.fun for result in found) < 1e-8


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_a_guess_in_a_box_far_wider_than_the_variables(precision):
    times = np.linspace(0, 5, 30, dtype=precision)

    def model(a, b, c):
        return a * np.exp(-b * times) + c

    def squares(x):
        with np.errstate(all="ignore"):
            return float(((model(*x.astype(precision)) - model(3, 0.7, 1)) ** 2).sum())

    found = results(squares, [(-1e6, 1e6)] * 3, x0=[2, 1, 0.5], max_evals=3000)
    assert max(result.fun for result in found) < 1e-10


def test_a_guess_whose_variables_differ_in_scale():
    optimum = np.array([3e-4, 2.0, 5e4])

    def fun(x):
        d = x / optimum - 1
        return d @ d + d[0] * d[2]

    found = results(fun, [(0, 1e6)] * 3, x0=[1e-4, 1, 1e4], max_evals=3000)
    assert max(result.fun for result in found) < 1e-8


def test_short_runs_in_a_chain_do_as_well_as_a_long_one():
    problem, finals = get("rosenbrock", 10, bounds=(-5, 5)), []
    for seed in SEEDS:
        x = None
        for link in range(5):
            x = cmeta.minimize(problem, x0=x, max_evals=1000, seed=10 * seed + link).x
        finals.append(problem(x))
    assert sum(final < 1e-8 for final in finals) >= 6  # it has a second local minimum


def restarted_climber(q, budget, rng):
    """Takes the first bit flip that gains, and starts anew when none does."""
    best, spent = np.inf, 0
    while spent < budget:
        x = rng.integers(0, 2, len(q)).astype(float)
        value, failures, order = x @ q @ x, 0, rng.permutation(len(q))
        while failures < len(q) and spent < budget:
            j = order[spent % len(q)]
            x[j], spent = 1 - x[j], spent + 1
            if (new := x @ q @ x) < value:
                value, failures = new, 0
            else:
                x[j], failures = 1 - x[j], failures + 1
        best = min(best, value)
    return best


@pytest.mark.parametrize("instance", range(3))
def test_bits(instance):
    rng = np.random.default_rng(instance)
    q = rng.normal(size=(100, 100))
    q = (q + q.T) / 2
    theirs = [restarted_climber(q, 5000, rng) for _ in SEEDS]
    found = results(lambda x: x @ q @ x, [(0, 1)] * 100, integrality=True, max_evals=5000)
    assert np.mean([result.fun for result in found]) <= np.mean(theirs) + 1e-9


def test_bits_with_a_limit_on_their_number():
    rng = np.random.default_rng(0)
    worth = rng.random(60)
    found = results(
        lambda x: -worth @ x,
        [(0, 1)] * 60,
        integrality=True,
        constraints=lambda x: x.sum() - 10,
        max_evals=4000,
    )
    assert [result.fun for result in found] == pytest.approx([-np.sort(worth)[-10:].sum()] * 8)


@pytest.mark.parametrize("name", ["griewank", "sphere", "rastrigin"])
def test_the_centre_of_the_box_is_found_no_sooner(name):
    def evaluations(shift):
        problems = [get(name, 30, shift=shift and 100 + seed) for seed in range(15)]
        runs = [cmeta.minimize(p, target=1e-8, seed=seed) for seed, p in enumerate(problems)]
        return np.median([result.nfev for result in runs])

    assert 0.5 < evaluations(None) / evaluations(True) < 2


def test_an_objective_that_overflows_nearly_everywhere():
    problem = get("asca_f2", 1000)
    assert problem(np.random.default_rng(0).uniform(*problem.bounds.T)) == np.inf
    assert cmeta.minimize(problem, max_evals=2000, seed=0).success


def test_a_constrained_problem_that_is_nowhere_smooth():
    def fun(x):
        return np.floor(1e3 * abs(x - 0.3)).sum() / 1e3

    found = results(fun, [(-2, 2)] * 5, constraints=lambda x: abs(x).sum() - 2, max_evals=3000)
    assert max(result.fun for result in found) < 0.01


def test_thousands_of_variables_and_many_constraints(python):
    printed = python("""
        import cmeta, numpy as np

        rng = np.random.default_rng(0)
        rows, goal = rng.normal(size=(100, 2000)), rng.uniform(-1, 1, 2000)
        limits = rows @ goal - 20 * rng.random(100)
        result = cmeta.minimize(
            lambda x: (x - goal) @ (x - goal), [(-5, 5)] * 2000, max_evals=25_000, seed=0,
            constraints=lambda x: rows @ x - limits,
        )
        from scipy.optimize import nnls
        factor = np.linalg.cholesky(rows @ rows.T)  # the dual problem
        weights = nnls(factor.T, np.linalg.solve(factor, rows @ goal - limits))[0]
        print(result.success, result.fun / ((weights @ rows) ** 2).sum())
    """).stdout.split()
    assert printed[0] == "True"
    assert float(printed[1]) == pytest.approx(1, abs=1e-4)
