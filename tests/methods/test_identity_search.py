import numpy as np
import pytest
from helpers import BOX, Spy, median_error, sphere
from numpy.polynomial.chebyshev import chebvander

import cmeta
from cmeta.problems import get

ON_DIAGONAL = get("sphere", 30, shift=np.full(30, 40.0))


@pytest.mark.parametrize(
    ("method", "options", "problem", "budget", "runs", "low", "high"),
    [
        ("aisa", {}, get("cec2017_f1"), 30_000, 15, 2e8, 5e9),
        ("aisa", {"preset": "general"}, get("cec2017_f1"), 30_000, 15, 200, 1e5),
        ("fcbaisa", {}, get("cec2017_f1"), 30_000, 15, 100, 4e4),
        ("fcbaisa", {}, get("cec2017_f6"), 30_000, 15, 25, 50),
        ("fcbaisa", {}, get("cec2022_f1"), 100_000, 9, 1e-4, 30),
        ("aisa", {}, ON_DIAGONAL, 6000, 15, 0, 1e-8),
        ("fcbaisa", {}, ON_DIAGONAL, 6000, 15, 0, 1e-8),
    ],
)
def test_acceptance(method, options, problem, budget, runs, low, high):
    assert low <= median_error(method, problem, budget, runs, **options) <= high


@pytest.mark.parametrize(("limit", "bounces"), [(20, [20, 40]), (15, [15, 30, 45]), (0, [])])
def test_a_bounce_follows_each_stall(limit, bounces):
    result = cmeta.minimize(
        lambda x: 1.0,
        BOX,
        "fcbaisa",
        max_iter=45,
        history="generations",
        options={"stall_limit": limit},
    )
    expected = [60 if generation in bounces else 30 for generation in range(1, 46)]
    assert np.diff(result.history.evals).tolist() == expected


@pytest.mark.parametrize("method", ["aisa", "fcbaisa"])
def test_outside_are_redrawn_rather_than_clipped(method):
    spy = Spy(lambda x: x.sum())
    cmeta.minimize(spy, [(1, 2)] * 5, method, max_evals=900, seed=0)
    assert ((spy.points > 1) & (spy.points < 2)).all()


@pytest.mark.parametrize(("size", "dim", "degree"), [(30, 20, 3), (60, 4, 2)])
def test_the_first_move_aims_at_the_models_vector(size, dim, degree):
    options = {"population": size, "degree": degree}
    optimizer = cmeta.Optimizer([(10, 30)] * dim, "aisa", seed=1, options=options)
    x = optimizer.ask()
    values = ((x - 17) ** 2).sum(axis=1)
    optimizer.tell(values)

    terms = chebvander((x - 20) / 10, degree)[:, :, 1:]
    features = terms.reshape(size, -1)
    weights = np.linalg.solve(features.T @ features + np.eye(dim * degree), features.T @ values)
    ideal = x[(terms * weights.reshape(dim, degree)).sum(axis=2).argmin(axis=0), range(dim)]
    step, aim = optimizer.ask() - x, ideal - x
    shares = (step * aim).sum(axis=1) / (aim * aim).sum(axis=1)
    on_the_line = np.abs(step - shares[:, None] * aim).max(axis=1) < 1e-12
    assert size / 6 <= on_the_line.sum() <= size * 0.6


def test_the_recursion_starts_again_after_an_overflow():
    optimizer = cmeta.Optimizer(BOX, "fcbaisa", seed=0, options={"estimator": "rlse"})
    optimizer.tell(np.full(len(optimizer.ask()), 1.7e308))
    for _ in range(3):  # the first fit overflows, and the fourth batch needs the second
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    optimizer.ask()
    state = optimizer._state()["run"]["method"]
    features = chebvander(state["positions"] / 5, 3)[:, :, 1:].reshape(30, -1)
    expected = np.linalg.lstsq(features, state["costs"][:, 1], rcond=None)[0]
    np.testing.assert_allclose(state["weights"], expected, rtol=1e-5, atol=1e-5)


def test_a_recursion_beyond_memory_is_refused():
    with pytest.raises(ValueError, match="GiB of memory"):
        cmeta.minimize(pytest.fail, [(0, 1)] * 20_000, "fcbaisa", options={"preset": "printed"})
