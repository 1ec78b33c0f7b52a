import numpy as np
import pytest
from helpers import BOX, Spy, fingerprint, median_error, off_diagonal_sphere, sphere

import cmeta
from cmeta.problems import get

SHIFTED = off_diagonal_sphere(30)


@pytest.mark.parametrize(
    ("method", "preset", "problem", "budget", "runs", "low", "high"),
    [
        ("ssa", "published", get("sphere"), 1000, 101, 1e-7, 3e-3),
        ("ssa", None, SHIFTED, 20_000, 15, 0.5, 8),
        ("fssa", None, get("schwefel_2_21"), 20_000, 31, 8e-15, 6e-14),
        ("sssa", None, get("sphere"), 2000, 201, 1e-130, 1e-62),
        ("fsssa", None, get("sphere"), 2000, 201, 1e-130, 1e-62),
        ("fsssa", None, get("penalized_2"), 20_000, 15, 2.3, 3.0),
        ("fsssa", "general", SHIFTED, 20_000, 15, 3, 40),
    ],
)
def test_acceptance(method, preset, problem, budget, runs, low, high):
    assert low <= median_error(method, problem, budget, runs, preset=preset) <= high


@pytest.mark.parametrize(("threshold", "batches"), [(0, [49, 46]), (1e30, [49, 46, 46])])
def test_a_season_adds_a_third_batch(threshold, batches):
    spy = Spy(lambda points: (points**2).sum(axis=1))
    options = {"season_threshold": threshold}
    cmeta.minimize(spy, BOX, "fsssa", max_iter=3, vectorized=True, seed=0, options=options)
    assert list(map(len, spy.seen)) == [50] + batches * 3


def test_the_published_glide():
    options = {"preset": "published", "predator_prob": 0}
    optimizer = cmeta.Optimizer(BOX, "ssa", seed=0, options=options)
    x = optimizer.ask()
    optimizer.tell(np.arange(50))
    y = optimizer.ask()
    np.testing.assert_allclose(y[:3], x[1:4] + 0.985185185185 * (x[0] - x[1:4]), atol=1e-10)
    glides = x[4:] + 0.985185185185 * (x[1:4, None] - x[4:])
    towards = np.abs(glides - y[3:]).max(axis=2) < 1e-10
    assert towards.any(axis=0).all()
    assert towards.any(axis=1).all()


def test_the_rule_table_sets_the_weight():
    def run(**options):
        return cmeta.minimize(sphere, BOX, "fssa", max_evals=500, seed=0, options=options)

    highest = run(rules=np.full((3, 3), 4))
    np.testing.assert_allclose(highest.x, run(w_min=0.2, w_max=0.2).x, rtol=1e-9)
    assert fingerprint(highest) != fingerprint(run())
    with pytest.raises(ValueError, match="above w_max"):
        run(w_min=0.5)
