import copy
import ctypes
import os
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
import scipy.optimize
from helpers import BOX, outcomes, sphere

import cmeta
from cmeta import Study, UserProblem, Variant

NATIVE = [cmeta.problems.get("cec2017_f5", 10), "spring"]


def random_search(fun, bounds, max_evals, seed, batch=1):
    random = np.random.default_rng(seed)
    while True:
        fun(random.uniform(*bounds.T, (batch, len(bounds))))


def mixed_study(**settings):
    class Shake(cmeta.Method):
        def propose(self):
            return self.best + self.rng.normal(0, 0.1, self.positions.shape)

    offset = 1.5
    methods = [
        "sca",
        Shake,
        Variant("small", "lshade", {"population": 8}),
        Variant("r", random_search),
    ]
    own = UserProblem("own", lambda x: ((x - offset) ** 2).sum(), BOX, optimum=0)
    return Study(methods, [*NATIVE, own], runs=4, max_evals=300, **settings)


def test_a_run_is_the_minimize_call_with_its_seed(method):
    (record,) = Study(method, NATIVE[0], runs=1, max_evals=700).run()
    result = cmeta.minimize(NATIVE[0], method=method, max_evals=700, seed=record.seed)
    assert (record.value, record.x.tolist(), record.nfev) == (result.fun, result.x.tolist(), 700)
    assert (record.sense, record.optimum, record.version) == ("min", 500, cmeta.__version__)


def test_values_do_not_depend_on_where_runs_happen():
    serial = outcomes(mixed_study().run())
    assert outcomes(mixed_study().run(workers=2)) == serial
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert outcomes(mixed_study().run(executor=executor)) == serial
            assert executor.submit(abs, -1).result() == 1
    native = Study(["sca", "auto"], NATIVE, runs=40, max_evals=300)
    assert outcomes(native.run(workers=3)) == outcomes(native.run())


def test_a_seed_follows_from_the_study_method_problem_and_run_alone():
    small = outcomes(Study("sca", NATIVE[0], runs=2, max_evals=100).run())
    large = Study(["asca", "SCA"], NATIVE[::-1], runs=3, max_evals=100).run()
    assert small.items() <= outcomes(large).items()
    reseeded = Study("sca", NATIVE[0], runs=2, max_evals=100, seed=1).run()
    assert len({record.seed for record in [*large, *reseeded]}) == 14


def test_targets_and_generations():
    results = Study("lshade", ["cec2017_f1"], runs=2, target_error=1e3, history="generations").run()
    for record in results:
        assert record.met_target
        assert record.nfev == record.history.evals[-1] < 300_000
    assert (results.errors("lshade", "cec2017_f1") <= 1e3).all()
    (record,) = Study("sca", "sphere", runs=1, max_iter=3, target=-1, history=None).run()
    assert (record.met_target, record.history, record.nfev) == (False, None, 120)


def test_own_problems_keep_their_sense_constraints_and_integers():
    problem = UserProblem(
        "sum",
        lambda x, scale: scale * x.sum(),
        [(0, 5)] * 2,
        sense="max",
        optimum=12,
        args=(2,),
        constraints=lambda x: x.sum() - 6,
        integrality=True,
    )
    results = Study(["auto", random_search], problem, runs=2, max_evals=500).run()
    assert [record.value for record in results] == [12] * 4
    assert results.errors("auto", problem).tolist() == [0, 0]


def test_a_wrapped_optimiser_is_held_to_the_budget_and_the_box():
    def scipy_de(fun, bounds, max_evals, seed):
        scipy.optimize.differential_evolution(copy.deepcopy(fun), bounds, seed=seed, tol=0)

    def outsider(fun, bounds, max_evals, seed):
        fun([1.0] * 4)
        fun([0.0] * 4)
        return -1

    def idle(fun, bounds, max_evals, seed):
        return 0

    calls = []
    problem = UserProblem("p", lambda x: calls.append(sphere(x)) or calls[-1], [(1, 5)] * 4)
    (record,) = Study(scipy_de, problem, runs=1, max_evals=100).run()
    assert (record.nfev, record.value) == (len(calls), min(calls))
    assert record.nfev == record.history.evals[-1] == 100
    batches = Variant("batches", random_search, {"batch": 7})
    cheat, lazy, batched = Study([outsider, idle, batches], problem, runs=1, max_evals=100).run()
    assert (cheat.value, cheat.nfev, batched.nfev) == (4, 2, 100)
    assert "never called fun" in lazy.failure


def test_a_wrapped_optimiser_sees_the_constraints():
    def slsqp(fun, bounds, max_evals, seed):
        limit = {"type": "ineq", "fun": lambda x: -fun.constraints(x) - 1e-7}
        scipy.optimize.minimize(fun, bounds[:, 1], bounds=bounds, constraints=limit)

    limit = scipy.optimize.LinearConstraint(np.ones(4), lb=2)
    (record,) = Study(slsqp, UserProblem("p", sphere, BOX, constraints=limit), runs=1).run()
    assert record.feasible
    assert record.value == pytest.approx(1, abs=1e-4)


def test_a_failed_run_is_recorded_and_retried(tmp_path):
    calls = []

    def study(fun):
        problems = [
            UserProblem("a", fun, BOX),
            UserProblem("b", lambda x: calls.append(0) or 1, BOX),
        ]
        return Study("sca", problems, runs=2, max_evals=50, store=tmp_path / "s.db")

    results = study(lambda x: 1 / 0).run()
    assert np.isnan(results.values("sca", "a")).all()
    stored = cmeta.Results.load(tmp_path / "s.db")
    assert [record.failure[:17] for record in stored.failures] == ["ZeroDivisionError"] * 2
    assert not study(sphere).run().failures
    assert not cmeta.Results.load(tmp_path / "s.db").failures
    assert len(calls) == 100


def test_a_crash_fails_only_its_own_run():
    def crashes_once(fun, bounds, max_evals, seed):
        if seed == doomed:
            ctypes.CDLL(None).kill(os.getpid(), 9)
        fun(bounds[:, 0])

    doomed = None
    study = Study(crashes_once, "sphere", runs=60)
    doomed = study.run().runs("crashes_once", "sphere")[30].seed
    results = study.run(workers=2)
    assert [(record.run, "died" in record.failure) for record in results.failures] == [(31, True)]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, pytest.raises(BrokenExecutor):
        study.run(executor=pool)


def test_progress_shows_the_time_remaining(capsys):
    Study("sca", "sphere", runs=3, max_evals=50).run(progress=True)
    assert "3/3 [00:00<00:00" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"methods": []}, "empty"),
        ({"methods": ["ascaa"]}, "did you mean"),
        ({"methods": ["sca", "SCA"]}, "twice"),
        ({"methods": {"a\nb": "sca"}}, "one line"),
        ({"methods": [lambda fun, bounds, max_evals, seed: 0]}, "label"),
        ({"methods": [sphere]}, "f\\(fun, bounds"),
        ({"methods": [random_search], "max_iter": 5}, "max_evals too"),
        ({"problems": [sphere]}, "UserProblem"),
        ({"problems": ["sphere", cmeta.problems.get("sphere", shift=1)]}, "twice"),
        ({"problems": UserProblem("p", sphere, BOX), "target_error": 1}, "optimum"),
        ({"runs": 0}, "runs"),
        ({"runs": 10**15}, "memory"),
        ({"max_evals": -1}, "max_evals"),
        ({"history": "all"}, "history"),
        ({"target": 1, "target_error": 1}, "not both"),
    ],
)
def test_bad_studies_are_refused_before_any_work(changes, words, tmp_path):
    with pytest.raises((ValueError, TypeError), match=words):
        Study(**{"methods": "sca", "problems": "sphere", "store": tmp_path / "s.db"} | changes)
    assert not list(tmp_path.iterdir())


def test_bad_variants_problems_and_executors(tmp_path):
    with pytest.raises(ValueError, match="no option"):
        Variant("v", "sca", {"size": 3})
    with pytest.raises(ValueError, match="bounds"):
        UserProblem("p", sphere, [(1, 0)])
    with pytest.raises(TypeError, match="Executor"):
        mixed_study().run(executor=2)
    with (tmp_path / "log").open("w") as log, pytest.raises(TypeError, match="picklable"):
        Study("sca", UserProblem("p", lambda x: log.write(""), BOX)).run(workers=2)
