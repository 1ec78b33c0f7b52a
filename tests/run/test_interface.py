"""The arguments and the result, beyond what depends on the method."""

import pickle

import numpy as np
import pytest
import scipy.optimize
from helpers import BOX, Spy, fingerprint, finish, sphere

import cmeta


def run(**arguments):
    return cmeta.minimize(**{"fun": sphere, "bounds": BOX, "method": "sca", "seed": 0} | arguments)


def test_the_default_budget():
    assert cmeta.minimize(cmeta.problems.get("sphere", 3)).nfev == 30_000
    assert (
        cmeta.minimize(cmeta.problems.get("sphere", 1), method="sca", max_iter=999).nfev == 30_000
    )


def test_the_first_rule_met_stops_the_run():
    assert run(max_evals=1000, max_iter=3).nfev == 120
    assert run(max_evals=100, max_iter=30).nfev == 100
    spy = Spy()
    result = run(fun=spy, target=0.5)
    assert "target" in result.message
    assert min(spy.values[-30:]) <= 0.5 < min(spy.values[:-30])


@pytest.mark.parametrize(
    "seed", [None, np.random.default_rng(1), np.random.SeedSequence(5).spawn(1)[0]]
)
def test_the_results_seed_repeats_the_run(seed):
    first = run(seed=seed, max_evals=200)
    assert fingerprint(run(seed=first.seed, max_evals=200)) == fingerprint(first)


def test_spawned_seeds_and_a_reused_generator_give_new_runs():
    generator = np.random.default_rng(0)
    seeds = [*np.random.SeedSequence(0).spawn(2), generator, generator, None, None, 0]
    assert len({run(seed=seed, max_evals=9).fun for seed in seeds}) == len(seeds)


@pytest.mark.parametrize("high", [2.5, 2, 10**16 + 1, True, np.float32(2)])
def test_a_list_of_bounds_is_read_as_its_array_is(high):
    bounds = [(-1, 0.5), (0.0, high)]
    as_list, as_array = (cmeta.Optimizer(b, seed=0).ask() for b in (bounds, np.array(bounds)))
    np.testing.assert_array_equal(as_list, as_array)


def test_args():
    assert run(fun=lambda x, a, b: a - b, args=(5, 3), max_evals=1).fun == 2
    assert run(fun=lambda x, a: len(a), args=[1, 2, 3], max_evals=1).fun == 3


def test_x0_rows_lead_the_first_population():
    spy = Spy()
    run(fun=spy, x0=[[1, 2, 3, 4], [0, 0, 0, 5]], bounds=scipy.optimize.Bounds(-5, 5), max_evals=9)
    assert spy.points[:2].tolist() == [[1, 2, 3, 4], [0, 0, 0, 5]]


def test_a_large_first_population_comes_in_slices():
    sizes = []
    x0 = np.linspace(0, 1, 1200)[:, None] * np.ones(1000)
    result = cmeta.minimize(
        lambda x: sizes.append(len(x)) or ((x - 1) ** 2).sum(axis=1),
        [(0, 1)] * 1000,
        "lsrtde",
        x0=x0,
        max_evals=1500,
        vectorized=True,
    )
    assert (sizes, result.fun) == ([1048, 452], 0)


def test_a_callback_stops_the_run():
    def raises(result):
        if result.nit == 4:
            raise StopIteration

    for callback in (raises, lambda result: result.nit == 4):
        result = run(callback=callback)
        assert (result.nit, result.success) == (4, True)
        assert "callback" in result.message


def test_an_exception_in_a_callback_carries_the_result():
    with pytest.raises(ZeroDivisionError) as caught:
        run(callback=lambda result: 1 / 0)
    assert caught.value.cmeta_result.nfev == 60


def test_a_masked_value_counts_as_nan():
    assert np.isnan(run(fun=lambda x: np.ma.masked, max_evals=3).fun)
    hidden = run(fun=lambda x: np.ma.masked_less(x[:, 0], 1), vectorized=True, max_evals=300)
    assert hidden.fun >= 1


def test_the_result_is_a_record_and_a_mapping():
    result = run(max_evals=100)
    assert result["x"] is result.x
    assert set(result) >= {"x", "fun", "nfev", "nit", "success", "message", "maxcv", "elapsed"}
    assert "keys" not in result
    assert "nfev: 100" in repr(result)
    assert fingerprint(pickle.loads(pickle.dumps(result))) == fingerprint(result)


def test_no_history():
    assert run(max_evals=50, history=None).history is None


def test_the_curve_stays_short_when_every_point_improves():
    count = iter(range(10**6))
    history = run(fun=lambda x: -next(count), max_evals=100_000).history
    assert len(history.evals) < 2000
    np.testing.assert_array_equal(history.best, 1 - history.evals)
    assert (np.diff(history.evals) <= 1 + history.evals[1:] / 128).all()
    assert history.evals[-1] == 100_000


def test_generations_describe_the_populations():
    spy = Spy()
    history = run(fun=spy, max_iter=20, history="positions").history
    populations = spy.points.reshape(21, 30, 4)
    values = np.reshape(spy.values, (21, 30))
    np.testing.assert_array_equal(history.positions, populations)
    np.testing.assert_array_equal(history.path, populations[:, 0])
    np.testing.assert_array_equal(history.evals, 30 * np.arange(1, 22))
    np.testing.assert_array_equal(history.best, np.minimum.accumulate(values.min(axis=1)))
    np.testing.assert_allclose(history.mean, values.mean(axis=1))
    np.testing.assert_allclose(history.exploration, history.diversity / history.diversity.max())
    assert run(max_iter=2, history="generations").history.positions is None


def test_diversity_is_the_mean_distance_from_the_median():
    x0 = [(0, 0), (1, 2), (5, 4)]
    result = run(
        bounds=BOX[:2], x0=x0, max_evals=3, history="generations", options={"population": 3}
    )
    assert result.history.diversity.tolist() == [1.5]


def test_ask_and_tell_records_the_same_generations_across_a_pickle():
    shared = {"max_evals": 500, "seed": 0, "history": "positions"}
    optimizer = cmeta.Optimizer(BOX, "asca", **shared)
    for _ in range(5):
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    told = finish(pickle.loads(pickle.dumps(optimizer)), sphere)
    np.testing.assert_equal(vars(told.history), vars(run(method="asca", **shared).history))


def test_an_optimizer_before_any_tell():
    result = cmeta.Optimizer(BOX).result()
    assert (result.nfev, result.success) == (0, False)


def test_tell_takes_equalities_and_inequalities():
    optimizer = cmeta.Optimizer(
        BOX[:2],
        max_evals=20_000,
        seed=0,
        sense="max",
        equalities=[1],
        options={"equality_tol": 1e-2},
    )
    while not optimizer.done:
        x = optimizer.ask()
        optimizer.tell(x[:, 0], np.column_stack([x[:, 0] - 2, x[:, 0] + x[:, 1]]))
    result = optimizer.result()
    assert result.success
    assert 1.99 < result.fun <= 2
    assert result.maxcv == abs(result.x.sum()) <= 1e-2


def test_progress_goes_to_standard_error(capsys):
    assert fingerprint(run(max_evals=600, progress=True)) == fingerprint(run(max_evals=600))
    output = capsys.readouterr()
    assert output.out == ""
    assert "100%" in output.err


def test_other_keys_override_a_preset():
    overridden = run(max_evals=300, options={"preset": "general", "greedy": False})
    assert fingerprint(overridden) == fingerprint(run(max_evals=300))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"fun": 3}, "fun must be a function"),
        ({"method": "acsa"}, "unknown method 'acsa'.*asca"),
        ({"method": None}, "method must be a name"),
        ({"x0": [0, 0]}, "x0 must have 4 numbers"),
        ({"x0": [0, 0, 0, 6]}, r"x0\[3\] is 6.0, outside"),
        ({"x0": [0, 0, 0, np.nan]}, r"x0\[3\] is nan"),
        ({"x0": np.zeros((31, 4))}, "population has only 30"),
        ({"x0": np.zeros((3, 4)), "max_evals": 2}, "cannot evaluate them all"),
        ({"max_iter": 0}, "max_iter must be"),
        ({"max_time": 0}, "max_time .* above 0"),
        ({"max_time": np.inf}, "max_time"),
        ({"target": np.nan}, "target must be"),
        ({"seed": -1}, "seed must not be negative"),
        ({"seed": 1.5}, "seed must be an int"),
        ({"vectorized": "yes"}, "vectorized must be True or False"),
        ({"callback": 1}, "callback must be"),
        ({"history": "all"}, "history must be one of 'curve'"),
        ({"history": "positions", "max_evals": 10**15}, "GiB"),
        ({"options": [1]}, "options must be a dict"),
        ({"options": {"preset": "best"}}, "'published', 'general'"),
        ({"options": {"preset": "general"}, "method": "lsrtde"}, "has no presets"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        run(**{"fun": pytest.fail} | arguments)


@pytest.mark.parametrize("fun", [sphere, lambda x: x.sum(axis=0), lambda x: x, lambda x: None])
def test_a_vectorized_objective_must_return_a_value_for_each_row(fun):
    with pytest.raises((ValueError, TypeError), match="vectorized objective"):
        run(fun=fun, vectorized=True)
