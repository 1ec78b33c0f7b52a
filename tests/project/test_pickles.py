"""Pickles of the public interface: those that users hold, and those that they will make."""

import io
import pickle
from importlib import import_module

import numpy as np
import optuna
import pytest
import scipy.optimize
from helpers import DATA, finish, outcomes, sphere

import cmeta

# A pickle of each public class and function, and of an instance of each class.
STORED = pickle.loads((DATA / "format-1" / "public.pickle").read_bytes())


def stored(name):
    return pickle.loads(STORED["objects"][name])


@pytest.mark.parametrize("name", STORED["names"])
def test_a_stored_name_is_the_public_object(name):
    module, _, attribute = name.rpartition(".")
    assert pickle.loads(STORED["names"][name]) is getattr(import_module(module), attribute)


@pytest.mark.parametrize("name", ["cmeta.minimize", "cmeta.audit", "cmeta.methods"])
def test_a_stored_name_loads_before_cmeta_is_imported(name, python):
    python(f"import pickle; assert callable(pickle.loads({STORED['names'][name]!r}))")


@pytest.mark.parametrize("name", ["Optimizer", "auto"])
def test_a_stored_optimizer_goes_on(name):
    optimizer, problem = stored(name), stored("Problem")
    before = optimizer.result()
    result = finish(optimizer, problem)
    assert 0 < before.nfev < result.nfev == 600
    assert result.fun == problem(result.x) < before.fun


def test_stored_problems_are_the_same_functions():
    np.testing.assert_array_equal(
        stored("Problem").x_opt, cmeta.problems.get("sphere", 2, shift=1).x_opt
    )
    moved = stored("moved_problem")
    assert moved(moved.x_opt) == pytest.approx(500)
    assert (moved.x_opt != cmeta.problems.get("cec2017_f5", 10).x_opt).all()
    assert stored("design").name == "spring"


def test_a_stored_study_runs():
    assert outcomes(stored("Study").run()).keys() == outcomes(stored("Results")).keys()
    own = cmeta.Study(stored("Variant"), stored("UserProblem"), 1, max_evals=50).run()
    assert [(run.method, run.problem, run.nfev) for run in own] == [("small", "mine", 50)]


def test_stored_results_are_whole():
    results = stored("Results")
    assert stored("Comparison").ranks == results.compare().ranks
    assert stored("Comparison").control in repr(stored("Comparison"))
    assert str(stored("Table")) == str(results.summary())
    assert stored("RunRecord").value == next(iter(results)).value
    assert stored("History").best[-1] == stored("Result").fun
    assert len(stored("Costs").argsort()) == len(stored("Costs").values) > 0
    assert stored("Audit").verdict in str(stored("Audit"))
    assert stored("MethodInfo").title == cmeta.methods()["sca"].title
    assert "sca" in repr(stored("MethodInfo")).lower()


def test_stored_statistics_and_kernels():
    first, second = range(10), range(5, 15)
    table = np.random.default_rng(0).random((6, 3))
    assert stored("RankSum") == cmeta.stats.rank_sum(first, second)
    assert stored("SignedRank") == cmeta.stats.signed_rank(first, second)
    assert stored("Summary") == cmeta.stats.summarize(first)
    assert stored("Friedman").pvalue == pytest.approx(cmeta.stats.friedman(table).pvalue)
    assert stored("Quade").pvalue == pytest.approx(cmeta.stats.quade(table).pvalue)
    assert stored("Tally") == (1, 2, 3)
    fresh = cmeta.kernels.Random(1)
    fresh.uniform()
    assert stored("Random").uniform() == fresh.uniform()
    assert stored("RLSE").weights == pytest.approx([2.0], rel=1e-3)


def test_stored_adapters_go_on():
    study = optuna.create_study(sampler=stored("OptunaSampler"))
    study.optimize(lambda trial: trial.suggest_float("x", -1, 1) ** 2, n_trials=30)
    assert study.best_value < 0.1
    result = scipy.optimize.minimize(
        sphere, [1, 1], method=stored("scipy_method"), bounds=[(-2, 2)] * 2, options={"rng": 0}
    )
    assert result.fun < 1e-8


class ModuleRecorder(pickle.Unpickler):
    def find_class(self, module, name):
        self.modules.add(module)
        return super().find_class(module, name)


@pytest.mark.parametrize(("kind", "name"), [(k, name) for k in STORED for name in STORED[k]])
def test_a_new_pickle_names_only_public_modules(kind, name):
    reader = ModuleRecorder(io.BytesIO(pickle.dumps(pickle.loads(STORED[kind][name]))))
    reader.modules = set()
    reader.load()
    ours = {module for module in reader.modules if module.startswith("cmeta")}
    assert ours
    assert not [module for module in ours if "._" in module or module.startswith("cmeta_ext")]
