import numpy as np
import pytest
from helpers import Spy, median_error, off_diagonal_sphere

import cmeta

SPHERE = cmeta.problems.get("sphere", 30, bounds=(-10, 10))
BOOTH = cmeta.problems.get("booth")


@pytest.mark.parametrize(
    ("method", "options", "problem", "low", "high"),
    [
        ("fsa", {}, SPHERE, 1e-140, 1e-25),
        ("fsa", {}, cmeta.problems.get("rosenbrock", 30, bounds=(-10, 10)), 28.6, 28.8),
        ("fsa", {}, BOOTH, 1.2e-3, 0.03),
        ("fsasca", {"block": 20}, SPHERE, 1e-125, 1e-63),
        ("fsasca", {}, BOOTH, 2e-3, 0.04),
        ("fsasca", {}, off_diagonal_sphere(30), 6.2e4, 8.5e4),
    ],
)
def test_acceptance(method, options, problem, low, high):
    assert low <= median_error(method, problem, 4020, 201, **options) <= high


@pytest.mark.parametrize("method", ["fsa", "fsasca"])
def test_the_published_results_need_the_first_coordinate_copy(method):
    assert median_error(method, SPHERE, 4020, 25, memory="point") > 10
    assert median_error(method, BOOTH, 4020, 201, memory="point") < 1e-4


@pytest.mark.parametrize("method", ["fsa", "fsasca"])
def test_the_general_preset_is_better_off_the_diagonal(method):
    published, general = (
        median_error(method, off_diagonal_sphere(30), 20_020, 15, preset=preset)
        for preset in ("published", "general")
    )
    assert general < published / 2


def test_a_generation_is_blocks_and_then_one_renewal():
    spy = Spy(lambda points: (points**2).sum(axis=1))
    options = {"population": 10}
    cmeta.minimize(spy, [(-1, 1)] * 3, "fsasca", max_iter=2, vectorized=True, options=options)
    assert list(map(len, spy.seen)) == [10] + [4, 4, 2, 10] * 2
    # At first L is S, so each member of the first block moves straight towards the best.
    first, best = spy.seen[0][:4], spy.seen[0][np.argmin(spy.values[0])]
    np.testing.assert_allclose(np.cross(spy.seen[1] - first, best - first), 0, atol=1e-14)
