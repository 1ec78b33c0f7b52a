"""Inputs that have broken other optimisers. Each runs over the whole catalogue."""

import signal
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
from helpers import BOX, Spy, assert_inside, fingerprint, finish, sphere

import cmeta


def test_nan_at_first_and_in_half_the_box(method):
    spy = Spy(lambda x: np.nan if len(spy.seen) == 1 or x[0] > 0 else sphere(x))
    result = cmeta.minimize(spy, BOX, method, max_evals=2000, seed=0)
    assert result.fun == np.nanmin(spy.values)
    assert_inside(spy.points, BOX)


@pytest.mark.parametrize("extreme", [np.inf, -np.inf, 1.7e308, -1.7e308])
def test_extreme_values_with_numpy_set_to_raise(method, extreme):
    spy = Spy(lambda x: extreme if len(spy.seen) <= 100 else sum(v * v for v in x.tolist()))
    with np.errstate(all="raise"):
        result = cmeta.minimize(spy, BOX, method, max_evals=1000, seed=0, history="positions")
    assert result.fun == min(spy.values)
    assert_inside(spy.points, BOX)


def test_always_nan(method):
    result = cmeta.minimize(lambda x: np.nan, BOX, method, max_evals=500, seed=0)
    assert (result.success, result.nfev) == (False, 500)
    assert "NaN" in result.message
    assert_inside(result.x, BOX)


def test_always_raising(method):
    with pytest.raises(ZeroDivisionError) as caught:
        cmeta.minimize(lambda x: 1 / 0, BOX, method)
    assert not caught.value.cmeta_result.success


def test_optimum_in_a_corner_for_2000_generations(method):
    bounds = [(0.001, 0.5), (5, 30)]

    def slope(points):
        assert_inside(points, bounds)
        return points[:, 0] - points[:, 1]

    result = cmeta.minimize(slope, bounds, method, max_iter=2000, vectorized=True, seed=0)
    assert result.nit == 2000


@pytest.mark.parametrize("bounds", [[(-5, 5), (0.1, 0.1), (-5, 5)], [(0.1, 0.1)] * 3])
def test_fixed_variables(method, bounds):
    spy = Spy()
    assert cmeta.minimize(spy, bounds, method, max_evals=700, seed=0).nfev == 700
    assert_inside(spy.points, bounds)


@pytest.mark.parametrize("budget", [1, 5, 31, 101])
def test_budgets_that_cut_a_batch(method, budget):
    spy = Spy()
    result = cmeta.minimize(
        spy, BOX, method, max_evals=budget, history="positions", options={"population": 30}
    )
    assert result.nfev == len(spy.seen) == result.history.evals[-1] == budget


@pytest.mark.parametrize("size", range(1, 10))
def test_tiny_populations(method, size):
    minimum = cmeta.methods()[method].min_population
    shared = {"max_evals": 400, "seed": 0, "options": {"population": size}}
    if size >= minimum:
        assert cmeta.minimize(sphere, BOX, method, **shared).nfev == 400
    else:
        with pytest.raises(ValueError, match=f"at least {minimum}"):
            cmeta.minimize(pytest.fail, BOX, method, **shared)


@pytest.mark.parametrize("fun", [lambda x: 0.0, lambda x: 7.0, sphere])
@pytest.mark.parametrize("x0", [None, np.ones((12, 4)), np.zeros((12, 4))])
def test_flat_objectives_and_collapsed_populations(method, fun, x0):
    spy = Spy(fun)
    options = {"population": 12}
    result = cmeta.minimize(spy, BOX, method, x0=x0, max_evals=1500, seed=0, options=options)
    assert result.nfev == 1500
    assert_inside(spy.points, BOX)


def test_an_objective_that_reseeds_numpy(method):
    def reseeds(x):
        np.random.seed(0)  # noqa: NPY002
        return sphere(x)

    runs = [cmeta.minimize(f, BOX, method, max_evals=300, seed=1) for f in (reseeds, sphere)]
    assert fingerprint(runs[0]) == fingerprint(runs[1])


def test_a_new_process_gives_the_same_bits(python):
    program = """
        import cmeta
        for method in cmeta.methods():
            problem = cmeta.problems.get("cec2022_f9", 10)
            print(cmeta.minimize(problem, method=method, max_evals=2000, seed=1).x.tolist())
    """
    problem = cmeta.problems.get("cec2022_f9", 10)
    assert python(program).stdout.splitlines() == [
        str(cmeta.minimize(problem, method=method, max_evals=2000, seed=1).x.tolist())
        for method in cmeta.methods()
    ]


def test_population_equal_to_dimension(method):
    problem = cmeta.problems.get("rosenbrock", 12)
    shared = {"max_evals": 600, "seed": 0, "options": {"population": 12}}
    scalar, vectorized = (
        cmeta.minimize(lambda x: problem(x), problem.bounds, method, vectorized=flag, **shared)
        for flag in (False, True)
    )
    assert fingerprint(scalar) == fingerprint(vectorized)


@pytest.mark.parametrize(
    "value", [3, np.array(3.0), np.array([3.0]), [3], np.float32(3), Fraction(3), Decimal(3)]
)
def test_values_that_are_accepted(method, value):
    result = cmeta.minimize(lambda x: value, BOX, method, max_evals=5)
    assert (type(result.fun), result.fun) == (float, 3)


@pytest.mark.parametrize("value", [None, "1.5", 1j, np.complex128(2), (1.0, 2.0), [], {}])
def test_values_that_are_refused(method, value):
    with pytest.raises((TypeError, ValueError), match="one real number") as caught:
        cmeta.minimize(lambda x: value, BOX, method)
    assert repr(value) in str(caught.value)


@pytest.mark.parametrize(
    "bounds",
    [
        [[-5, 5]] * 4,
        np.array(BOX, dtype=np.float32),
        np.array(BOX, dtype=">i4"),
        np.array([[-5.0, 0, 5]] * 8)[::2, ::2],
        scipy.optimize.Bounds([-5] * 4, [5] * 4),
    ],
)
def test_bounds_that_are_accepted(method, bounds):
    runs = [cmeta.minimize(sphere, box, method, max_evals=200, seed=0) for box in (bounds, BOX)]
    assert fingerprint(runs[0]) == fingerprint(runs[1])


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, 1), (3, 2)], r"\(3.0, 2.0\): variable 1"),
        ([], "bounds is empty"),
        ([(0, 1), (0, np.nan)], "variable 1"),
        ([(0, 1), (0, 1), (-np.inf, 1)], "variable 2"),
        ([(0, 1), (0, None)], "variable 1"),
        ([(0, 1), (0, 1, 2)], "variable 1"),
        ([(0, 1), ("0", "1")], "variable 1"),
        ([[0, 0, 0], [1, 1, 1]], "transpose"),
        ((0, 1), r"\* D"),
        (None, "bounds are required"),
    ],
)
def test_bounds_that_are_refused(method, bounds, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cmeta.minimize(pytest.fail, bounds, method)


def test_budgets(method):
    problem = cmeta.problems.get("sphere", 2)
    assert cmeta.minimize(problem, method=method, max_evals=1e5).nfev == 100_000
    for budget in (0, -1, 2.5, True, "100", np.inf, np.nan, 10**30):
        with pytest.raises((ValueError, TypeError), match="max_evals must be a whole number"):
            cmeta.minimize(pytest.fail, BOX, method, max_evals=budget)


def test_the_optimum_as_x0(method):
    x0 = np.array([0.1, -2.0, 5.0, 3.3])
    given = x0.copy()
    result = cmeta.minimize(lambda x: sphere(x - x0), BOX, method, x0=given, max_iter=1)
    assert (result.fun, result.nit) == (0, 1)
    assert result.x.tolist() == given.tolist() == x0.tolist()


def test_contradicting_constraints_by_ask_and_tell(method):
    optimizer = cmeta.Optimizer(BOX, method, max_evals=1000, seed=0)
    while not optimizer.done:
        x = optimizer.ask()
        optimizer.tell((x * x).sum(axis=1), np.column_stack([1 - x[:, 0], x[:, 0] + 1]))
    result = optimizer.result()
    assert not result.success
    assert "No feasible point" in result.message
    assert result.maxcv == pytest.approx(1 + abs(result.x[0]))


def test_memory_does_not_grow_with_the_budget(method):
    problem = cmeta.problems.get("sphere", 100, shift=0)

    def peak(generations):
        tracemalloc.start()
        cmeta.minimize(problem, method=method, max_iter=generations, options={"population": 100})
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    # The curve that the result carries may grow, to 160 kB at most.
    assert peak(1000) < peak(10) + 100_000


def test_ctrl_c_in_a_native_run(method):
    problem = cmeta.problems.get("cec2014_f26", 50)

    def interrupt():
        # Wait for the run's loop: before it there is no result to attach.
        main = threading.main_thread().ident
        while sys._current_frames()[main].f_code.co_name != "_drive":
            time.sleep(0.001)
        time.sleep(0.02)
        signal.raise_signal(signal.SIGINT)

    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread gets signals")
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt, daemon=True)
    try:
        thread.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            cmeta.minimize(problem, method=method, max_evals=10**15, seed=0)
    finally:
        signal.signal(signal.SIGINT, previous)
    result = caught.value.cmeta_result
    assert problem(result.x) == result.fun


def test_misused_ask_and_tell(method):
    optimizer = cmeta.Optimizer(BOX, method, max_evals=400, seed=0)
    with pytest.raises(RuntimeError, match="call ask"):
        optimizer.tell([1.0])
    points = optimizer.ask()
    np.testing.assert_array_equal(optimizer.ask(), points)
    values = [sphere(x) for x in points]
    for wrong in ([*values, 1.0], values[1:], [None] * len(values), 1.0, points):
        with pytest.raises((ValueError, TypeError), match="values must be"):
            optimizer.tell(wrong)
    with pytest.raises(ValueError, match="a row for each point"):
        optimizer.tell(values, np.zeros((len(values) + 1, 2)))
    optimizer.tell(values)
    with pytest.raises(RuntimeError, match="call ask"):
        optimizer.tell(values)
    expected = cmeta.minimize(sphere, BOX, method, max_evals=400, seed=0)
    assert fingerprint(finish(optimizer, sphere)) == fingerprint(expected)
    with pytest.raises(RuntimeError, match="done"):
        optimizer.ask()


def test_a_run_inside_an_objective(method):
    def inner(x):
        return cmeta.minimize(lambda y: sphere(y - x), BOX, method, max_evals=40, seed=1).fun

    spy = Spy(inner)
    nested = cmeta.minimize(spy, BOX, method, max_evals=150, seed=2)
    assert spy.values == [inner(x) for x in spy.seen]
    replay = iter(spy.values)
    flat = cmeta.minimize(lambda x: next(replay), BOX, method, max_evals=150, seed=2)
    assert fingerprint(nested) == fingerprint(flat)


def test_runs_in_threads(method):
    problem = cmeta.problems.get("cec2017_f21", 10)

    def run(seed):
        return fingerprint(cmeta.minimize(problem, method=method, max_evals=20_000, seed=seed))

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, range(4))) == list(map(run, range(4)))
