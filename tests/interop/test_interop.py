import ctypes
import pickle
import threading

import ioh
import numba
import numpy as np
import optuna
import pytest
import scipy.optimize
from helpers import BOX, fingerprint, sphere
from scipy import LowLevelCallable

import cmeta
from cmeta.interop import OptunaSampler, scipy_method

DOUBLES = ctypes.POINTER(ctypes.c_double)
optuna.logging.set_verbosity(optuna.logging.ERROR)


def bowl(n, x):
    value = (x[0] - 1) * (x[0] - 1) + x[0] * x[n - 1]
    x[0] = 1e9  # the point is the callee's to spoil
    return value


@pytest.mark.parametrize("workers", [1, 2])
def test_numba_and_ctypes_objectives(workers):
    compiled = numba.cfunc("float64(intc, CPointer(float64))")(bowl)
    wrapped = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES)(bowl)
    shared = {"max_evals": 500, "seed": 0, "constraints": lambda x: x[1]}
    expected = fingerprint(cmeta.minimize(lambda x: bowl(4, x), BOX, **shared))
    for function in (compiled.ctypes, wrapped):
        result = cmeta.minimize(LowLevelCallable(function), BOX, workers=workers, **shared)
        assert fingerprint(result) == expected


def test_user_data_and_threads():
    threads = set()

    @ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES, ctypes.c_void_p)
    def distance(n, x, data):
        threads.add(threading.get_ident())
        return abs(x[0] - ctypes.cast(data, DOUBLES)[0])

    goal = ctypes.c_double(2.5)
    fun = LowLevelCallable(distance, ctypes.cast(ctypes.pointer(goal), ctypes.c_void_p))
    assert cmeta.minimize(fun, BOX[:1], max_evals=500, workers=2).x == pytest.approx([2.5])
    assert threads - {threading.get_ident()}


def test_another_signature_is_refused():
    fun = LowLevelCallable(ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(abs))
    with pytest.raises(ValueError, match=r"must be 'double \(int, double \*\)'"):
        cmeta.minimize(fun, BOX)


def test_an_ioh_problem():
    problem = ioh.get_problem(10, instance=1, dimension=5)
    result = cmeta.minimize(problem, problem.bounds, max_evals=4000, seed=0)
    assert problem.state.evaluations == 4000
    assert result.fun == pytest.approx(problem.optimum.y, abs=1e-8)


def test_scipy_minimize():
    result = scipy.optimize.minimize(
        lambda x, a: sphere(x - a),
        np.zeros(4),
        args=(2,),
        method=scipy_method("cmaes"),
        bounds=scipy.optimize.Bounds(-5, 5),
        constraints={"type": "ineq", "fun": lambda x: 1 - x[0]},
        tol=1e-9,
        jac=pytest.fail,
        hess=pytest.fail,
        options={"maxfev": 4000, "seed": 0, "population": 12},
    )
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert (result.nfev, result.success, result.status) == (4000, True, 0)
    np.testing.assert_allclose(result.x, [1, 2, 2, 2], atol=1e-4)


def test_scipy_callbacks():
    def stops(intermediate_result):
        if intermediate_result.nit == 3:
            raise StopIteration

    points = []
    shared = {"method": scipy_method("sca"), "bounds": BOX, "options": {"maxiter": 5}}
    assert scipy.optimize.minimize(sphere, np.ones(4), callback=stops, **shared).nit == 3
    scipy.optimize.minimize(sphere, np.ones(4), callback=points.append, **shared)
    assert np.shape(points) == (5, 4)
    with pytest.raises(TypeError, match="bounds are required"):
        scipy.optimize.minimize(sphere, np.ones(4), method=scipy_method())


def tuning_loss(trial):
    x = trial.suggest_float("x", -5, 5)
    rate = trial.suggest_float("rate", 1e-6, 1, log=True)
    share = trial.suggest_float("share", 0.1, 0.9, step=0.2)
    layers = trial.suggest_int("layers", 1, 21, step=2)
    width = trial.suggest_int("width", 1, 1024, log=True)
    kind = trial.suggest_categorical("kind", ["a", None, 3])
    trial.suggest_int("fixed", 4, 4)
    if x < -4:
        raise ArithmeticError
    if x > 4:
        raise optuna.TrialPruned
    if kind == "a":
        trial.suggest_float("only_for_a", 0, 1)
    gaps = [
        x - 1,
        np.log10(rate) + 3,
        5 * (share - 0.7),
        layers - 7,
        np.log2(width) - 5,
        kind is not None,
    ]
    return float(np.square(gaps).sum())


@pytest.mark.parametrize(("direction", "sign"), [("minimize", 1), ("maximize", -1)])
def test_optuna_with_every_kind_of_parameter(direction, sign):
    study = optuna.create_study(
        direction=direction, sampler=OptunaSampler("cmaes", seed=0, max_evals=700)
    )
    study.optimize(lambda trial: sign * tuning_loss(trial), 700, catch=ArithmeticError)
    best = study.best_params
    assert abs(study.best_value) < 0.05
    assert (best["layers"], best["kind"], round(best["share"], 9)) == (7, None, 0.7)
    assert {trial.state.name for trial in study.trials} == {"COMPLETE", "FAIL", "PRUNED"}


def test_optuna_repeats_across_a_pickle_and_outlives_its_budget(method):
    def values(pauses):
        study = optuna.create_study(sampler=OptunaSampler(method, seed=1, max_evals=25))
        for _ in range(2):
            study.optimize(tuning_loss, 20, catch=ArithmeticError)
            study = pickle.loads(pickle.dumps(study)) if pauses else study
        return [trial.params for trial in study.trials]

    assert values(pauses=True) == values(pauses=False)


def test_optuna_in_threads_and_with_enqueued_trials():
    study = optuna.create_study(sampler=OptunaSampler(seed=0))
    study.optimize(lambda trial: sum(trial.suggest_float(v, -5, 5) ** 2 for v in "xy"), 3)
    study.enqueue_trial({"x": 4.0})
    study.optimize(
        lambda trial: sum(trial.suggest_float(v, -5, 5) ** 2 for v in "xy"), 200, n_jobs=3
    )
    assert study.best_value < 0.05


def test_the_value_of_an_enqueued_trial_is_not_taken_for_ours():
    def loss(trial):
        return sum(trial.suggest_float(name, -5, 5) ** 2 for name in "xy")

    def sampled(enqueues):
        study = optuna.create_study(sampler=OptunaSampler("cmaes", seed=0))
        study.optimize(loss, 3)
        if enqueues:
            study.enqueue_trial({"x": 4.0})
        study.optimize(loss, 30 + enqueues)
        return [trial.params for trial in study.trials if trial.params["x"] != 4.0]

    assert sampled(enqueues=True) == sampled(enqueues=False)


def test_a_missing_optuna_says_how_to_install_it(python):
    program = "import sys; sys.modules['optuna'] = None; from cmeta.interop import OptunaSampler"
    assert "pip install optuna" in python(program, check=False).stderr
