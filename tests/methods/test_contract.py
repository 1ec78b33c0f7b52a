"""What every method promises."""

import pickle
import random

import numpy as np
import pytest
from helpers import BOX, Spy, assert_inside, fingerprint, finish, sphere
from hypothesis import given, settings
from hypothesis import strategies as st

import cmeta

PRESETS = [(name, preset) for name, info in cmeta.methods().items() for preset in info.presets]


def test_the_result_is_the_best_point_that_the_objective_saw(method):
    spy = Spy(lambda x: float(np.sin(5 * x).sum()))
    result = cmeta.minimize(spy, BOX, method.upper(), max_evals=1234, seed=0)
    best = np.argmin(spy.values)
    assert result.nfev == len(spy.values) == 1234
    assert result.fun == spy.values[best]
    assert result.x.tobytes() == spy.seen[best].tobytes()
    assert (result.success, result.maxcv, result.method, result.seed) == (True, 0, method, 0)
    running_best = np.minimum.accumulate(spy.values)
    np.testing.assert_array_equal(result.history.best, running_best[result.history.evals - 1])


@settings(max_examples=15)
@given(
    ends=st.lists(
        st.tuples(*[st.floats(allow_nan=False, allow_infinity=False)] * 2), min_size=1, max_size=9
    ),
    seed=st.integers(0, 2**64),
)
def test_points_stay_inside_any_finite_box(method, ends, seed):
    bounds = np.sort(ends, axis=1)
    spy = Spy(lambda x: float(x[0]))
    cmeta.minimize(spy, bounds, method, max_evals=600, seed=seed)
    assert_inside(spy.points, bounds)


def test_every_generation_evaluates_a_point(method):
    counts = []
    result = cmeta.minimize(
        sphere, BOX, method, max_iter=25, seed=0, callback=lambda r: counts.append((r.nit, r.nfev))
    )
    generations, evaluations = np.array(counts).T
    assert generations.tolist() == list(range(1, 26))
    assert (np.diff(evaluations) > 0).all()
    assert (result.nit, result.nfev) == counts[-1]


def test_nan_ranks_below_infinity(method):
    values = iter([np.nan, np.inf, np.nan] * 100)
    result = cmeta.minimize(lambda x: next(values), BOX, method, max_evals=300, seed=0)
    assert result.fun == np.inf
    assert not result.success


def test_the_caller_cannot_reach_the_search(method):
    kept = []

    def vandal(points):
        values = (points * points).sum(axis=1)
        for array in kept:
            array[:] = np.nan
        points[:] = np.nan
        kept[:] = [points, values]
        return values

    def callback(result):
        result.x[:] = result.history.best[:] = bounds[:] = x0[:] = np.nan

    bounds, x0 = np.array(BOX), np.ones(4)
    shared = {"max_evals": 900, "seed": 1}
    clean = cmeta.minimize(sphere, BOX, method, x0=np.ones(4), **shared)
    abused = cmeta.minimize(
        vandal, bounds, method, x0=x0, vectorized=True, callback=callback, **shared
    )
    assert fingerprint(abused) == fingerprint(clean)


def test_points_that_the_objective_keeps_never_change(method):
    kept = []
    spy = Spy(lambda x: kept.append(x) or sphere(x))
    cmeta.minimize(spy, BOX, method, max_evals=400, seed=0)
    np.testing.assert_array_equal(kept, spy.points)


@pytest.mark.parametrize("budget", [{"max_evals": 2500}, {"max_iter": 12}])
def test_every_driver_gives_the_same_bits(method, budget, level):
    problem = cmeta.problems.get("cec2017_f5", 10)
    shared = {"method": method, "seed": 5, **budget}
    native = fingerprint(cmeta.minimize(problem, **shared))
    for result in (
        cmeta.minimize(problem, callback=lambda result: False, **shared),
        cmeta.minimize(lambda x: problem(x), problem.bounds, **shared),
        cmeta.minimize(lambda x: problem(x), problem.bounds, vectorized=True, **shared),
        finish(cmeta.Optimizer(problem.bounds, **shared), problem),
    ):
        assert fingerprint(result) == native
    assert fingerprint(cmeta.minimize(problem, **shared | {"seed": 6})) != native


@pytest.mark.parametrize(("name", "preset"), [(name, None) for name in cmeta.methods()] + PRESETS)
def test_a_pickle_holds_the_whole_state(name, preset):
    problem = cmeta.problems.get("rastrigin", 3, shift=1)
    shared = {"method": name, "max_evals": 3000, "seed": 2, "options": {"preset": preset}}
    optimizer = cmeta.Optimizer(problem.bounds, **shared)
    batches = 0
    while not optimizer.done:
        batches += 1
        is_due = batches <= 150 or batches % 23 == 0  # some presets have a batch for each point
        points = optimizer.ask()
        optimizer = pickle.loads(pickle.dumps(optimizer)) if is_due else optimizer
        optimizer.tell(problem(points))
        optimizer = pickle.loads(pickle.dumps(optimizer)) if is_due else optimizer
    assert fingerprint(optimizer.result()) == fingerprint(cmeta.minimize(problem, **shared))


def test_global_generators_are_left_alone(method):
    before = pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002
    cmeta.minimize(sphere, BOX, method, max_evals=200)
    assert pickle.dumps((np.random.get_state(), random.getstate())) == before  # noqa: NPY002


@pytest.mark.parametrize("kind", [ValueError, StopIteration, KeyboardInterrupt, SystemExit])
def test_an_exception_carries_the_result_so_far(method, kind):
    error = kind("mine")

    def fails_late(x):
        if len(spy.seen) == 150:
            raise error
        return sphere(x)

    spy = Spy(fails_late)
    with pytest.raises(kind) as caught:
        cmeta.minimize(spy, BOX, method, seed=0)
    assert caught.value is error
    result = error.cmeta_result
    assert (result.nfev, result.fun, result.success) == (150, min(spy.values), False)


def test_maximize_mirrors_minimize(method):
    shared = {"max_evals": 3000, "seed": 3, "history": "generations"}
    low = cmeta.minimize(sphere, BOX, method, target=2.0, **shared)
    high = cmeta.maximize(lambda x: -sphere(x), BOX, method, target=-2.0, **shared)
    assert (high.fun, high.nfev, high.x.tolist()) == (-low.fun, low.nfev, low.x.tolist())
    np.testing.assert_array_equal(high.history.best, -low.history.best)
    np.testing.assert_array_equal(high.history.mean, -low.history.mean)


def test_a_time_limit_alone_stops_a_run(method):
    result = cmeta.minimize(cmeta.problems.get("rastrigin", 5), method=method, max_time=0.02)
    assert result.success
    assert result.elapsed >= 0.02
    assert "max_time" in result.message


def test_a_population_beyond_memory_is_refused(method):
    with pytest.raises(ValueError, match="GiB of memory"):
        cmeta.minimize(pytest.fail, [(0, 1)] * 1000, method, options={"population": 10**11})


def test_an_unknown_option_lists_the_valid_ones(method):
    with pytest.raises(ValueError, match="no option 'popsize'") as caught:
        cmeta.minimize(pytest.fail, BOX, method, options={"popsize": 5})
    assert all(name in str(caught.value) for name in cmeta.methods()[method].options)


def test_the_record_lists_the_defaults(method):
    info = cmeta.methods()[method]
    assert info.title
    assert info.reference
    assert "population" in info.options
    default, explicit = (
        cmeta.minimize(sphere, BOX, method, max_evals=500, seed=0, options=options)
        for options in (None, info.options)
    )
    assert fingerprint(default) == fingerprint(explicit)


def test_every_option_refuses_nonsense(method):
    for name in cmeta.methods()[method].options:
        for value in ("nonsense", np.nan, [], -(10**400)):
            with pytest.raises((ValueError, TypeError), match=f"option '{name}' of {method}"):
                cmeta.minimize(pytest.fail, BOX, method, options={name: value})


def test_importing_and_running_leave_no_trace(python, tmp_path):
    done = python("""
        import signal, sys, threading, warnings
        import numpy as np

        def state():
            return np.geterr(), warnings.filters[:], signal.getsignal(2), threading.active_count()

        before = state()
        import cmeta
        for method in cmeta.methods():
            cmeta.minimize(cmeta.problems.get("cec2022_f1"), method=method, max_evals=500)
        assert state() == before
        assert not {"scipy", "matplotlib", "tqdm", "loky"} & set(sys.modules)
        assert 5e-324 * 2 > 0
    """)
    assert done.stdout == done.stderr == ""
    assert not list(tmp_path.iterdir())
