"""Subclasses of cmeta.Method, and the compiled example of the docs."""

import pickle
from typing import ClassVar

import numpy as np
import pytest
import scipy.optimize
from helpers import BOX, Spy, assert_inside, fingerprint, finish, sphere

import cmeta

LINE = {"type": "eq", "fun": lambda x: x[0] + x[1] - 1}


class Walk(cmeta.Method):
    def propose(self):
        return self.best + self.rng.normal(0, 1.01 - self.progress, self.positions.shape)


class Particles(cmeta.Method):
    """Two phases, both generators, and an attribute of every kind that can be saved."""

    options: ClassVar = {"population": 12, "w": 0.7, "probes": 20, "label": "a", "damped": True}
    presets: ClassVar = {"slow": {"w": 0.4}}
    min_population = 2

    def largest_batch(self):
        return max(self.settings["population"], self.settings["probes"])

    def start(self):
        self.velocities = np.zeros_like(self.positions)
        self.memories, self.memory_costs = self.positions.copy(), self.costs.copy()
        self.probing, self.radius, self.note = False, np.float32(1), None

    def propose(self):
        if self.probing:
            self.radius *= 0.95
            shape = self.settings["probes"], len(self.lower)
            return self.best + self.radius * cmeta.kernels.levy(shape, self.random)
        x = self.positions
        own, social = 1.5 * self.rng.random((2, *x.shape))
        self.velocities *= self.settings["w"]
        self.velocities += own * (self.memories - x) + social * (self.best - x)
        return x + self.velocities

    def absorb(self, points, costs):
        if not self.probing:
            self.positions, self.costs = points, costs
            moves = costs < self.memory_costs
            self.memories[moves], self.memory_costs[moves] = points[moves], costs[moves]
        self.probing = not self.probing
        return not self.probing


@pytest.mark.parametrize("kind", [Walk, Particles])
def test_the_budget_is_exact_and_the_result_is_the_best_point(kind):
    spy = Spy(lambda x: np.nan if x[0] > 4 else sphere(x - 1))
    result = cmeta.minimize(spy, BOX, kind, max_evals=2345, seed=0)
    assert (result.nfev, len(spy.seen), result.method) == (2345, 2345, kind.__name__)
    assert result.fun == np.nanmin(spy.values) < 0.01
    assert_inside(spy.points, BOX)


def test_phases_make_one_generation():
    assert cmeta.minimize(sphere, BOX, Particles, max_iter=5).nfev == 12 + 5 * (12 + 20)


def test_every_driver_gives_the_same_bits():
    problem = cmeta.problems.get("rastrigin", 4, shift=1)
    shared = {"method": Particles, "max_evals": 700, "seed": 3, "options": {"preset": "slow"}}
    native = fingerprint(cmeta.minimize(problem, **shared))
    for result in (
        cmeta.minimize(lambda x: problem(x), problem.bounds, **shared),
        cmeta.minimize(problem, workers=2, **shared),
        finish(cmeta.Optimizer(problem.bounds, **shared), problem),
    ):
        assert fingerprint(result) == native
    assert fingerprint(cmeta.minimize(problem, **shared | {"seed": 4})) != native
    assert fingerprint(cmeta.minimize(problem, **shared | {"options": None})) != native


def test_pickles_and_files_hold_the_whole_state(tmp_path):
    shared = {"method": Particles, "max_evals": 500, "seed": 1}
    optimizer = cmeta.Optimizer(BOX, **shared)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([sphere(x) for x in points])
        optimizer.save(tmp_path / "run")
        optimizer = cmeta.Optimizer.load(tmp_path / "run", Particles)
    assert fingerprint(optimizer.result()) == fingerprint(cmeta.minimize(sphere, BOX, **shared))
    for other in (None, Walk):
        with pytest.raises(ValueError, match="'Particles', which is not built in"):
            cmeta.Optimizer.load(tmp_path / "run", other)


def test_an_equality_is_solved_across_a_checkpoint(tmp_path):
    shared = {"constraints": LINE, "max_evals": 20_000, "seed": 0}
    straight = cmeta.minimize(sphere, BOX[:2], Particles, **shared)
    assert straight.success
    assert straight.fun == pytest.approx(0.5, abs=0.01)
    shared["checkpoint"] = tmp_path / "run"
    cmeta.minimize(sphere, BOX[:2], Particles, callback=lambda r: r.nit == 9, **shared)
    resumed = cmeta.minimize(sphere, BOX[:2], Particles, **shared)
    assert fingerprint(resumed) == fingerprint(straight)


def test_kept_costs_are_graded_like_the_members():
    class Keeper(Walk):
        def start(self):
            self.first = self.costs.copy()

        def absorb(self, points, costs):
            orders.append(tuple(self.costs.argsort()))
            assert orders[-1] == tuple(self.first.argsort())

    orders = []
    cmeta.minimize(sphere, BOX, Keeper, constraints=LINE, max_iter=30, seed=0)
    assert len(set(orders)) > 1


def test_costs_put_feasibility_first_and_nan_last():
    class Looker(Walk):
        def start(self):
            seen.append(self.costs)

    seen = []
    optimizer = cmeta.Optimizer(BOX, Looker, sense="max", options={"population": 5})
    optimizer.ask()
    optimizer.tell([np.nan, 9, 1, 2, -np.inf], [0, 0.5, 0, 0, 0])
    (costs,) = seen
    assert (costs.argsort().tolist(), costs.argmin(), len(costs)) == ([3, 2, 1, 4, 0], 3, 5)
    assert costs.values.tolist() == [-0.5, -0.5, -1, -2, -0.5]
    assert (costs < costs[1]).tolist() == [False, False, True, True, False]
    assert (costs >= costs[2]).tolist() == [True, True, True, False, True]
    assert costs[:2].join(costs[3]).argsort().tolist() == [2, 1, 0]
    with pytest.raises(TypeError, match=r"use \.values"):
        costs[0] = 1.0
    assert (costs == costs[2]).tolist() == [False, False, True, False, False]
    with pytest.raises(TypeError, match="not numbers"):
        np.mean(costs)
    with pytest.raises(TypeError, match="come from the engine"):
        cmeta.Costs(np.zeros(5))


@pytest.mark.parametrize("hook", ["start", "propose", "absorb"])
@pytest.mark.parametrize("fun", [sphere, cmeta.problems.get("sphere", 4)])
def test_an_exception_in_a_hook_propagates_with_the_result(hook, fun):
    error = KeyError("mine")

    def fail(*arguments):
        raise error

    with pytest.raises(KeyError) as caught:
        cmeta.minimize(fun, BOX, type("Broken", (Walk,), {hook: fail}), max_evals=60)
    assert caught.value is error
    assert error.cmeta_result.nfev == (60 if hook == "absorb" else 30)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"propose": lambda self: self.best}, r"shape \(n, 4\) with n from 1 to 30, not \(4,\)"),
        ({"propose": lambda self: np.ones((31, 4))}, "largest_batch"),
        ({"propose": lambda self: np.ones((0, 4))}, "from 1 to 30"),
        ({"propose": lambda self: None}, "must be real numbers"),
        ({"propose": lambda self: np.ones((3, 4))}, r"absorb\(\) of its own"),
        ({"start": lambda self: setattr(self, "positions", self.best)}, "keep its shape"),
        ({"start": lambda self: setattr(self, "costs", [1.0])}, "must stay a Costs"),
    ],
)
def test_a_faulty_hook_is_named(body, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cmeta.minimize(sphere, BOX, type("Faulty", (Walk,), body))


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (cmeta.Method, None, "must define propose"),
        (Walk(), None, "the class itself"),
        (type("pso", (Walk,), {}), None, "rename the class"),
        (type("Odd", (Walk,), {"options": {"k": [1]}}), None, "'k' of Odd must default to"),
        (type("Odd", (Walk,), {"options": ["k"]}), None, "Odd.options must be a dict"),
        (type("Odd", (Walk,), {"largest_batch": lambda self: 0}), None, "largest_batch"),
        (Particles, {"population": 1}, "at least 2"),
        (Particles, {"w": "high"}, "option 'w' of Particles"),
        (Particles, {"probes": 2.5}, "whole number"),
        (Particles, {"label": 1}, "must be a string"),
        (Particles, {"damped": "no"}, "True or False"),
        (Particles, {"prbes": 1}, "did you mean 'probes'"),
        (Particles, {"population": 10**11}, "GiB of memory"),
    ],
)
def test_bad_classes_and_options_are_refused_before_any_work(method, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cmeta.minimize(pytest.fail, BOX, method, options=options)


def test_an_attribute_that_cannot_be_saved_is_named(tmp_path):
    kind = type("Lister", (Walk,), {"start": lambda self: setattr(self, "seen", [])})
    with pytest.raises(TypeError, match=r"Lister\.seen cannot be saved") as caught:
        cmeta.minimize(sphere, BOX, kind, max_evals=90, checkpoint=tmp_path / "run")
    assert caught.value.cmeta_result.nfev == 90


def test_scipy_takes_a_class():
    method = cmeta.interop.scipy_method(Walk)
    result = scipy.optimize.minimize(
        sphere, np.ones(4), method=method, bounds=BOX, options={"maxfev": 100}
    )
    assert (result.nfev, result.method) == (100, "Walk")


def test_a_class_of_the_main_program_runs_in_worker_processes(python):
    python("""
        from functools import partial
        import cmeta, loky

        class Walk(cmeta.Method):
            def propose(self):
                return self.best + self.rng.normal(size=self.positions.shape)

        problem = cmeta.problems.get("sphere", 3)
        run = partial(cmeta.minimize, problem, method=Walk, max_evals=300, seed=0)
        with loky.ProcessPoolExecutor(1) as pool:
            assert pool.submit(run).result().fun == run().fun
    """)
