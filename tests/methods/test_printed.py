"""What the preset "printed", and the options behind it, promise in all four families."""

import pickle

import numpy as np
import pytest
from helpers import BOX, Spy, assert_inside, fingerprint, sphere

import cmeta
from cmeta._run import state_file

METHODS = {name: info for name, info in cmeta.methods().items() if info.group == "paper"}
PRINTED = {"preset": "printed"}


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("bounds", [BOX, [(-1.7e308, 1.7e308), (2.0, 2.0), (0.0, 5e-324)]])
def test_wild_values_leave_the_points_in_the_box(name, bounds):
    values = np.random.default_rng(0).choice([np.nan, np.inf, 1.7e308, -1.7e308, 0.0], 600)
    spy = Spy(lambda x: values[len(spy.values)])
    result = cmeta.minimize(spy, bounds, name, max_evals=600, seed=0, options=PRINTED)
    assert (result.nfev, result.fun) == (600, -1.7e308)
    assert_inside(spy.points, bounds)


@pytest.mark.parametrize("name", METHODS)
def test_a_budget_in_generations_gives_a_search(name):
    spy = Spy()
    result = cmeta.minimize(spy, BOX, name, max_iter=20, seed=0, options=PRINTED)
    assert result.nit == 20
    assert result.fun < min(spy.values[: METHODS[name].options["population"]]) / 2


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("asca", {"chaos_start": "run", "chaos": "coordinate"}),
        ("fsasca", {"loops": "single", "block": 3}),
        ("fsasca", {"sine_cosine": "renewal", "draws": "coordinate"}),
        ("fcbaisa", {"estimator": "rlse", "bounce": "model", "stall_limit": 1}),
        ("fcbaisa", {"layers": "thirds", "stall_limit": 1}),
        ("fsssa", {"loop": "squirrel", "ranking": "generation", "season_threshold": 1e3}),
    ],
)
def test_a_pickle_holds_the_state_of_each_option(name, options):
    shared = {"max_evals": 200, "seed": 2, "options": options | {"population": 7}}
    optimizer = cmeta.Optimizer(BOX, name, **shared)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell([sphere(x) for x in points])
        optimizer = pickle.loads(pickle.dumps(optimizer))
    assert fingerprint(optimizer.result()) == fingerprint(
        cmeta.minimize(sphere, BOX, name, **shared)
    )


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("asca", "sequences", np.array([2.0])),
        ("asca", "sequences", np.array([np.nan])),
        ("fsa", "renewed", np.array([-1])),
        ("fsa", "renewed", np.array([5])),
        ("fsa", "moved", 21),
        ("fcbaisa", "factor", np.ones((3, 3))),
        ("ssa", "turn", np.array([50])),
        ("ssa", "turn", np.array([-1])),
        ("ssa", "pending", 2),
    ],
)
def test_a_state_that_no_run_can_have_left_is_refused(name, key, value, tmp_path):
    optimizer = cmeta.Optimizer(BOX, name, seed=0, options=PRINTED)
    for _ in range(3):
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    state = optimizer._state()
    part = state["run"] if key == "pending" else state["run"]["method"]
    assert key in part
    part[key] = value
    state_file.write(tmp_path / "run", state)
    with pytest.raises(ValueError, match="damaged"):
        cmeta.Optimizer.load(tmp_path / "run")
